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
// types (StandardLibrary.h). There are three outcomes:
//
// - Proved to stay. Every owner ends within the block or is returned, and its
//   end destroys the coroutine; or the coroutine has ended before its call
//   returns.
// - Seen to escape. An owner reaches something that outlives the block, or is
//   left with a thread or a coroutine that the block cannot be waiting for.
// - Unknown. Neither: an owner or a pointer to one goes out of sight, or
//   nothing is sure to destroy the coroutine.
//
// An outcome depends only on the calling function and on what that calls.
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
  /// Set unless it is proved to stay, or seen to escape.
  std::optional<Finding> Doubt;
  Returned Return = Returned::No;
};

class EscapeAnalysis {
public:
  explicit EscapeAnalysis(Bodies &Code);
  ~EscapeAnalysis();

  Fate fateOf(Body &Caller, Node &Call);
  /// The same for a call whose slot lasts as long as its thread.
  Fate fateInThread(Body &Caller, Node &Call);

private:
  std::unique_ptr<Tracer> Traces;
};

} // namespace must_elide

#endif // MUST_ELIDE_CLANG_PLUGIN_ESCAPES_ESCAPEANALYSIS_H
