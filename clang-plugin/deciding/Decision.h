//===- Decision.h - What is decided about the calls of a unit -------------===//

#ifndef MUST_ELIDE_CLANG_PLUGIN_DECIDING_DECISION_H
#define MUST_ELIDE_CLANG_PLUGIN_DECIDING_DECISION_H

#include "clang-plugin/code/Body.h"
#include "clang-plugin/code/CallTarget.h"
#include "clang-plugin/escapes/EscapeAnalysis.h"
#include "llvm-pass/marks/Mark.h"

namespace must_elide {

/// One use of a call expression. An expression that instantiations share, or
/// that is a default argument, has one for each use.
struct DecidedCall {
  DecidedCall(Body &In, Node &N)
      : In(In), N(N), Call(llvm::cast<clang::CallExpr>(*N.S)), Target(Call) {}

  bool hasMacro() const { return Info.DecidedBy == Rule::Macro; }
  bool needsMark() const { return IsMarked || IsRequested; }

  Body &In;
  Node &N;
  clang::CallExpr &Call;
  CallTarget Target;
  Mark Info;
  /// Where to report it: at the call, or else where the user's code leads into
  /// the system header that holds it.
  clang::SourceLocation Loc;
  clang::SourceLocation PolicyLoc;
  /// What becomes of its result. Known once the pass may give it a slot.
  std::optional<Fate> Result;
  /// For a call to a forwarder with no macro, the first `always` call in that.
  const DecidedCall *Forwards = nullptr;
  /// The expression for the address of the storage that it is given, if any.
  const Node *GivenStorage = nullptr;
  bool IsMarked = false;
  /// Its function may be asked to apply a macro or the awaited rule to it.
  bool IsRequested = false;
  /// Leaving it unmarked would drop an `always` or a `never`.
  bool IsDemanded = false;
};

struct Decisions {
  std::deque<DecidedCall> Calls;
  /// The coroutines whose `must_elide()` says `never`.
  llvm::SmallVector<Body *> KeepHeap;
  /// The coroutines whose policies can say `always`, so that each call to one
  /// needs a mark.
  llvm::SmallVector<std::pair<Body *, Mark>, 0> AllMarked;
  /// The functions to offer to callers that cannot see them.
  llvm::SmallVector<std::pair<Body *, Mark>, 0> Published;
};

} // namespace must_elide

#endif // MUST_ELIDE_CLANG_PLUGIN_DECIDING_DECISION_H
