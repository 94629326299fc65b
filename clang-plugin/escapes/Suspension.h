//===- Suspension.h - Whether a coroutine stays suspended -----------------===//

#ifndef MUST_ELIDE_CLANG_PLUGIN_ESCAPES_SUSPENSION_H
#define MUST_ELIDE_CLANG_PLUGIN_ESCAPES_SUSPENSION_H

#include "clang-plugin/code/Body.h"

namespace must_elide {

/// Each question is about the definition of a coroutine.
class Suspension {
public:
  explicit Suspension(Bodies &Code) : Code(Code) {}

  /// Whether it has surely destroyed itself when the call to it returns.
  bool endsInItsCall(const clang::FunctionDecl &Coroutine);

  /// Whether the call runs its body, and the end of that destroys it.
  bool startsAtOnce(const clang::FunctionDecl &Coroutine);

  /// Whether, once started, it may have to wait for anything but its
  /// parameters. This takes a task to run as soon as it is awaited, so "no" is
  /// not a proof.
  bool maySuspend(const clang::FunctionDecl &Coroutine);

private:
  bool neverStays(const clang::CoroutineSuspendExpr &Await);
  bool mayWaitAt(const clang::CoroutineSuspendExpr &Await);
  bool findSuspension(const clang::FunctionDecl &Coroutine);

  Bodies &Code;
  llvm::DenseMap<const clang::FunctionDecl *, bool> Ends, Suspends;
};

} // namespace must_elide

#endif // MUST_ELIDE_CLANG_PLUGIN_ESCAPES_SUSPENSION_H
