//===- EscapeAnalysis.h - Whether a coroutine ends before its slot --------===//
//
// A value *owns* a frame if the frame's handle is a part of it: a member, an
// element of a container, a capture, the content of a smart pointer, a box or a
// thread, or an argument in another coroutine's frame. A value *points to* an
// owner if a pointer, a reference or a view lies on the way. Proxies, such as
// an executor's handle or a lock guard with an `operator->`, are of that kind.
// Path.h has both.
//
// The analysis follows the object that a call returns, forwards to whatever
// takes it, and from a store backwards to whatever holds the target (Trace.h,
// Rules.h). It reads the user's functions, and judges the library's by their
// types (StandardLibrary.h).
//
// It runs with one of two goals. A *search* looks for an escape to warn of. It
// makes the likeliest guess, and drops a step that it has no rule for. A
// *proof* takes the same steps and checks each (Checks.h): one that the rules
// do not cover in full is a doubt. There are three outcomes:
//
// - Proved to stay. Every owner ends within the block or is returned, and its
//   end destroys the coroutine; or the coroutine has ended before its call
//   returns.
// - Seen to escape. An owner reaches something that outlives the block, or is
//   left with a thread or a coroutine that the block cannot be waiting for.
// - Unknown. Neither: an owner or a pointer to one goes out of sight, or
//   nothing is sure to destroy the coroutine.
//
// An outcome depends only on the calling function, on what that calls, and for
// a proof on the special members of the classes on the way. docs/proofs.md
// lists what a proof takes on trust.
//
//===----------------------------------------------------------------------===//

#ifndef MUST_ELIDE_CLANG_PLUGIN_ESCAPES_ESCAPEANALYSIS_H
#define MUST_ELIDE_CLANG_PLUGIN_ESCAPES_ESCAPEANALYSIS_H

#include "clang-plugin/code/Body.h"
#include "clang-plugin/escapes/Summary.h"
#include "llvm-pass/marks/Mark.h"

namespace must_elide {

class Tracer;

/// What becomes of the result of one call.
struct Fate {
  /// Set if it is seen to escape.
  std::optional<Finding> Escapes;
  /// Set if it is not seen to escape, and the search has lost track of it.
  std::optional<Finding> Doubt;
  Returned Return = Returned::No;
  /// It rests on a search, which can miss an escape.
  bool IsSearched = false;
};

class EscapeAnalysis {
public:
  explicit EscapeAnalysis(Bodies &Code);
  ~EscapeAnalysis();

  Fate fateOf(Body &Caller, Node &Call);
  /// The same for a call whose slot lasts as long as its thread.
  Fate fateInThread(Body &Caller, Node &Call);

  /// Why \p Call, whose fate is \p Found, is not proved to stay, if it is not.
  std::optional<Finding> prove(Body &Caller, Node &Call, const Fate &Found);

private:
  std::unique_ptr<Tracer> Traces, Proofs;
};

} // namespace must_elide

#endif // MUST_ELIDE_CLANG_PLUGIN_ESCAPES_ESCAPEANALYSIS_H
