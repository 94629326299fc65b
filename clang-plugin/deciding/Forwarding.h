//===- Forwarding.h - Decisions that pass through plain functions ---------===//
//
// A forwarder returns the result of a call. An `always` inside it spreads out
// to its callers, which must lend it a slot. A macro or the awaited rule at a
// call to it spreads in, to the calls that it returns. The pass does both; here
// the plugin finds the calls that need a mark for that.
//
//===----------------------------------------------------------------------===//

#ifndef MUST_ELIDE_CLANG_PLUGIN_DECIDING_FORWARDING_H
#define MUST_ELIDE_CLANG_PLUGIN_DECIDING_FORWARDING_H

#include "clang-plugin/deciding/AwaitedRule.h"
#include "clang-plugin/deciding/Decision.h"
#include "clang-plugin/deciding/PromiseLookup.h"

namespace must_elide {

class Forwarding {
public:
  Forwarding(Decisions &Decided, Bodies &Code, AwaitedRule &Awaited,
             PromiseLookup &Promises, bool IsCautious);

  /// The pass may give \p D a slot, so follow its result.
  void allowSlot(DecidedCall &D);

  /// Applies a macro, or for Policy::May the awaited rule, to the calls that
  /// \p Forwarder returns. Returns whether there are any.
  bool passIn(clang::FunctionDecl &Forwarder, Policy Request);

  /// \p Root is `always`. If it is returned, so are the calls to its function.
  void passOut(DecidedCall &Root);

private:
  void requireProof(DecidedCall &D);
  bool takesMacro(DecidedCall &D, Policy Request);
  bool takesAwaitedRule(DecidedCall &D);

  EscapeAnalysis Escapes;
  AwaitedRule &Awaited;
  PromiseLookup &Promises;
  bool IsCautious;
  /// For each plain function, the calls to it and the calls in it.
  llvm::DenseMap<clang::Decl *, llvm::SmallVector<DecidedCall *, 2>> Callers,
      Calls;
  llvm::SmallPtrSet<clang::Decl *, 16> ForwardsAlways;
  std::map<std::pair<clang::FunctionDecl *, Policy>, bool> TakesRequest;
};

} // namespace must_elide

#endif // MUST_ELIDE_CLANG_PLUGIN_DECIDING_FORWARDING_H
