//===- Suspension.h - Whether a coroutine stays suspended -----------------===//

#ifndef MUST_ELIDE_CLANG_PLUGIN_ESCAPES_SUSPENSION_H
#define MUST_ELIDE_CLANG_PLUGIN_ESCAPES_SUSPENSION_H

#include "clang-plugin/code/Body.h"

namespace must_elide {

/// Each question takes a definition.
class Suspension {
public:
  explicit Suspension(Bodies &Code) : Code(Code) {}

  /// Whether it has surely destroyed itself when the call to it returns.
  bool endsInItsCall(const clang::FunctionDecl &Coroutine);

  /// Whether the call runs its body, and the end of that destroys it.
  bool startsAtOnce(const clang::FunctionDecl &Coroutine);

  /// Whether a coroutine, or one that a forwarder makes, may have to wait once
  /// it has started, for anything but the tasks that it is given. This takes a
  /// task to run as soon as it is awaited, so "no" is not a proof.
  bool maySuspend(const clang::FunctionDecl &Function);

private:
  bool neverStays(const clang::CoroutineSuspendExpr &Await);
  bool mayWaitAt(const Body &In, const Node &N);

  Bodies &Code;
  llvm::DenseMap<const clang::FunctionDecl *, bool> Ends, Suspends;
};

} // namespace must_elide

#endif // MUST_ELIDE_CLANG_PLUGIN_ESCAPES_SUSPENSION_H
