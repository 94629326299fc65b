//===- EscapeAnalysis.cpp - Whether a coroutine ends before its slot ------===//

#include "clang-plugin/escapes/EscapeAnalysis.h"
#include "clang-plugin/code/CallTarget.h"
#include "clang-plugin/escapes/Trace.h"

using namespace clang;

namespace must_elide {

EscapeAnalysis::EscapeAnalysis(Bodies &Code)
    : Traces(std::make_unique<Tracer>(Code, Goal::Search)),
      Proofs(std::make_unique<Tracer>(Code, Goal::Proof)) {}

EscapeAnalysis::~EscapeAnalysis() = default;

static Entry entryAt(Body &Caller, Node &Call) {
  assert(isa<CallExpr>(Call.S) && "only a call makes a frame");
  return {Entry::Call, &Caller, {}, &Call, nullptr, Caller.slotOf(Call)};
}

static Returned howReturned(Paths &Ways, const Body &Caller, const Summary &S,
                            bool CanDangle) {
  if (none_of(S.Results, [&](Fact Result) {
        return Ways.distance(Caller.function()->getReturnType(), Result.To)
            .owns();
      }))
    return Returned::No;
  if (!S.Loses && !S.Moves)
    return Returned::Result;
  if (!CanDangle)
    return Returned::No;
  return S.Loses ? Returned::Part : Returned::Wrapped;
}

Fate EscapeAnalysis::fateOf(Body &Caller, Node &Call) {
  Fate Outcome;
  if (isReturnOperand(Call) && !Caller.coroutine() && Caller.function()) {
    Outcome.Return = Returned::Operand;
    return Outcome;
  }

  auto &E = cast<CallExpr>(*Call.S);
  Outcome.IsSearched = true;
  Entry From = entryAt(Caller, Call);
  const Summary &S = Traces->summarize(From);
  // A thread holds no pointer of its own, but a forwarder can return one.
  CallTarget Target(E);
  bool CanDangle = holdsPointer(E.getType()) || (Target.isPlain() && S.size());
  Outcome.Return = howReturned(Traces->Ways, Caller, S, CanDangle);

  const Finding *Escape = S[Risk::Escapes];
  if (!Escape)
    Escape = S[Risk::Abandoned];
  if (!Escape &&
      (!Target.Definition || Traces->Suspends.maySuspend(*Target.Definition)))
    Escape = S[Risk::AbandonedIfSuspended];
  if (Escape && CanDangle)
    Outcome.Escapes = *Escape;
  else if (S[Risk::Unknown])
    Outcome.Doubt = *S[Risk::Unknown];

  if (Outcome.Return != Returned::No && Caller.coroutine()) {
    Outcome.Escapes = {E.getExprLoc(), "the object is returned here", ""};
    Outcome.Return = Returned::No;
  } else if (S.size() == 0 && Caller.function() && !Caller.coroutine()) {
    // There is no frame in the result, but a macro must still reach the
    // call.
    From.Kind = Entry::Value;
    From.Given = {Traces->Ways.hidden(E.getType())};
    Outcome.Return =
        howReturned(Traces->Ways, Caller, Traces->summarize(From), CanDangle);
  }
  return Outcome;
}

Fate EscapeAnalysis::fateInThread(Body &Caller, Node &Call) {
  Fate InBlock = fateOf(Caller, Call);
  const Summary &S = Traces->summarize(entryAt(Caller, Call));
  Fate Outcome;
  Outcome.IsSearched = InBlock.IsSearched;
  // What later code does with a thread-local variable is not followed.
  if (InBlock.Escapes && S[Risk::OutlivesThread])
    Outcome.Escapes = *S[Risk::OutlivesThread];
  else
    Outcome.Doubt = InBlock.Escapes ? InBlock.Escapes : InBlock.Doubt;
  return Outcome;
}

std::optional<Finding> EscapeAnalysis::prove(Body &Caller, Node &Call,
                                             const Fate &Found) {
  if (Found.Doubt || Found.Escapes || !Found.IsSearched)
    return Found.Doubt;
  const Summary &S = Proofs->summarize(entryAt(Caller, Call));
  for (Risk R : AllRisks)
    if (S[R])
      return *S[R];
  // The caller's callers answer for the result only if they lend the slot.
  if (Found.Return == Returned::No && Caller.function() &&
      howReturned(Proofs->Ways, Caller, S, /*CanDangle=*/true) != Returned::No)
    return Finding{locationOf(Call), "the object may be returned from here",
                   ""};
  assert(S.Stores.empty() && "a store has left the block with no finding");
  return std::nullopt;
}

} // namespace must_elide
