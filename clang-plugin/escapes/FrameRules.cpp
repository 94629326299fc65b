//===- FrameRules.cpp - Into the frame of another coroutine ---------------===//

#include "clang-plugin/code/CallTarget.h"
#include "clang-plugin/escapes/Rules.h"

using namespace clang;

namespace must_elide {

bool leaveWithCoroutine(Trace &T, const FunctionDecl &Coroutine, Node &At) {
  Suspension &Suspends = T.Shared.Suspends;
  T.Found.Moves = T.Found.Loses = true;
  if (Suspends.endsInItsCall(Coroutine))
    return false;
  if (holdsPointer(Coroutine.getReturnType()))
    return true;
  bool WaitsOnlyForIt =
      Suspends.startsAtOnce(Coroutine) && !Suspends.maySuspend(Coroutine);
  abandon(T, WaitsOnlyForIt ? Risk::AbandonedIfSuspended : Risk::Abandoned, At,
          "the coroutine '" + displayName(Coroutine) + "'",
          "wait for that coroutine in the block of the call");
  return false;
}

void followIntoFrame(Trace &T, const Invocation &I,
                     const ParmVarDecl *Parameter, const Path *To) {
  if (!leaveWithCoroutine(T, *I.Definition, I.Call))
    return;

  // The new owner may be stored behind a pointer that its own frame holds:
  //   session->loop = serve(session);
  // Nothing then destroys either, and the trace comes here again and again.
  constexpr unsigned MaxNesting = 3;
  Entry Made = T.nested(Entry::Call, {}, &I.Call);
  bool IsBehindPointer = !Parameter || To->goesThroughBox() ||
                         T.Ways.distance(Parameter->getType(), To).Pointers > 0;
  if (T.isProof())
    Made.Nesting = To->Nesting + IsBehindPointer;
  if (Made.Nesting > MaxNesting)
    return T.doubt(I.Call, "'" + displayName(*I.Definition) +
                               "' is given an owner here, and may come to own "
                               "itself through that");

  Summary Outer = T.ask(Made);
  if (T.Shared.Suspends.maySuspend(*I.Definition))
    T.report(Risk::Abandoned, Outer[Risk::AbandonedIfSuspended]);
  // These are about the outer coroutine's handle.
  Outer.Destroys = Certainty::No;
  Outer.Disposes = Outer.HandsBack = Outer.Clears = false;
  T.merge(Outer, I.Call);
}

} // namespace must_elide
