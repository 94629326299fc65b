//===- Tracer.cpp - Following a call to its frames ------------------------===//

#include "Tracer.h"
#include "Causes.h"

#include "llvm/ADT/STLExtras.h"

using namespace llvm;

namespace must_elide::report {

const Publication *Tracer::Definition::publication() const {
  auto Found = In->Published.find(Function->Id);
  return Found == In->Published.end() ? nullptr : &Found->second;
}

Tracer::Tracer(ArrayRef<Unit> Units) : Units(Units) {
  for (const Unit &U : Units) {
    for (const auto &[Symbol, Function] : U.Functions) {
      TypesInUse.insert(Function.Coroutine);
      if (Function.Local)
        continue;
      // A unit that only inlines a function neither publishes nor keeps it.
      Definition &Known = Exported[Symbol];
      if (!Known.Function || !Known.publication())
        Known = {&U, &Function};
    }
    for (const SurveyedCall &Call : U.Calls)
      if (auto Found = U.Functions.find(Call.ReturnedBy);
          Found != U.Functions.end())
        Hops[&Found->second].push_back(&Call);
    for (const CoroutineFrame &Frame : U.Frames)
      if (auto Found = U.Functions.find(Frame.Symbol);
          Found != U.Functions.end() && Frame.Recycled &&
          Frame.Bytes > U.LargestKept)
        NeverKept.insert(&Found->second);
    for (const ElidedCall &Call : U.Elided)
      if (Call.Bound)
        Bounded.emplace(&U, Call.Id);
  }
  std::set<std::pair<StringRef, const SurveyedFunction *>> Seen;
  for (const Unit &U : Units)
    for (const auto &[Signature, Symbol] : U.Targets)
      if (Definition Target = find(U, Symbol);
          Seen.emplace(Signature, Target.Function).second)
        BySignature[Signature].push_back(Target);
}

Tracer::Definition Tracer::find(const Unit &From,
                                const std::string &Symbol) const {
  auto Own = From.Functions.find(Symbol);
  if (Own != From.Functions.end() && Own->second.Local)
    return {&From, &Own->second};
  return Exported.lookup(Symbol);
}

/// One that has no records has no Function.
std::vector<Tracer::Definition>
Tracer::calleesOf(const Unit &In, const SurveyedCall &Call) const {
  auto Found = BySignature.find(Call.Signature);
  return Found == BySignature.end() ? std::vector{find(In, Call.CalleeSymbol)}
                                    : Found->second;
}

Tracer::HopKey Tracer::keyOf(const Unit &In, const SurveyedCall &Hop,
                             StringRef Cause) {
  auto Holder = In.Functions.find(Hop.ReturnedBy);
  bool IsLocal = Holder == In.Functions.end() || Holder->second.Local;
  return {IsLocal ? &In : nullptr, Hop.ReturnedBy, Hop.Callee, Cause.str()};
}

/// What becomes of \p Call in \p Variant, or in any. A call to a forwarder may
/// be refused after it has been planned.
static const Outcome *outcomeOf(const Unit &In, const SurveyedCall &Call,
                                std::optional<StringRef> Variant) {
  auto Found = In.Outcomes.find(Call.Id);
  if (Found == In.Outcomes.end())
    return nullptr;
  const Outcome *Latest = nullptr;
  for (const Outcome &O : Found->second)
    if ((!Variant || O.Variant == *Variant) && (!Latest || !O.Cause.empty()))
      Latest = &O;
  return Latest;
}

static bool isUnseen(StringRef Cause) {
  return Cause == "Unreachable" || Cause == "Indirect";
}

/// Whether a hop has \p Cause only for want of a caller that asks for more.
static bool asksNothing(StringRef Cause) {
  return Cause == "NotAwaited" || Cause == "May" || Cause == UntrackedCause;
}

/// A frame on the heap is the worst, and then one that is not sure to be off
/// it.
static std::pair<bool, bool> badness(const Ending &E) {
  return {E.LivesIn == Fallback::Heap, !E.Obstacle.empty()};
}

/// Keeps the worst ending of each cause.
static void addDistinct(Endings &All, Ending New) {
  Ending *Known =
      find_if(All, [&](const Ending &E) { return E.Cause == New.Cause; });
  if (Known == All.end())
    All.push_back(std::move(New));
  else if (std::pair(badness(New), New.Bytes) >
           std::pair(badness(*Known), Known->Bytes))
    *Known = std::move(New);
}

/// \p Fate, for a frame that turns out to live elsewhere.
static Ending corrected(const Outcome &Fate, Fallback LivesIn,
                        StringRef Obstacle) {
  Ending E{Fate};
  if (LivesIn == Fate.LivesIn && Obstacle.empty())
    return E;
  StringRef Reason = Fate.Reason;
  if (!Reason.consume_back("; it uses the frame stack"))
    Reason.consume_back("; its frame is recycled");
  E.LivesIn = LivesIn;
  E.Obstacle = Obstacle;
  E.Reason = (Reason + "; " +
              (Obstacle.empty() ? "its frame is recycled"
                                : describeObstacle(Obstacle)))
                 .str();
  return E;
}

Endings Tracer::followHops(Definition Forwarder, StringRef Variant) {
  auto [Known, IsNew] =
      Visited.try_emplace({Forwarder.Function, Variant.str()});
  if (!IsNew) {
    MetCycle |= !Known->second;
    return Known->second.value_or(Endings());
  }
  Recent.push_back(Known->first);
  const Unit &In = *Forwarder.In;
  Endings All;
  for (const SurveyedCall *Hop : Hops[Forwarder.Function]) {
    const Outcome *Fate = outcomeOf(In, *Hop, Variant);
    Reached.insert(keyOf(In, *Hop, ""));
    if (Fate)
      Traced.insert(keyOf(In, *Hop, Fate->Cause));
    for (Ending &E : follow(In, *Hop, Fate)) {
      if (E.Via.empty() && !Hop->InLibrary)
        std::tie(E.Via, E.ViaWhere) = std::tie(Hop->Callee, Hop->Where);
      addDistinct(All, std::move(E));
    }
  }
  return *(Known->second = std::move(All));
}

/// Where the frames go when a call that has \p Fate reaches \p Callee.
Endings Tracer::enter(Definition Callee, const Unit &From,
                      const Outcome &Fate) {
  const SurveyedFunction &Function = *Callee.Function;
  const Publication *Offer = Callee.publication();
  bool IsStacked = false;
  StringRef Obstacle;
  if (Fate.LivesIn == Fallback::Recycled)
    Obstacle = Function.Obstacle == "Never" ? "Never" : "NotRecycled";
  else if (Fate.LivesIn == Fallback::Heap)
    Obstacle = "";
  else if (!Function.Obstacle.empty())
    Obstacle = Function.Obstacle;
  else if (Offer && Offer->OverLimit)
    Obstacle = "Limit";
  else if (Offer ? !Offer->FrameStack : !Function.Id)
    Obstacle = Function.Coroutine.empty() ? "Plain" : "Unsupported";
  else if (Offer && From.StackSignature != Callee.In->StackSignature)
    Obstacle = "Mismatch";
  else
    IsStacked = true;

  Ending OnHeap = corrected(Fate, Fallback::Heap, Obstacle);
  if (Obstacle == "Limit")
    OnHeap.Bytes = Offer->Bytes;
  if (!Obstacle.empty())
    std::tie(OnHeap.Via, OnHeap.ViaWhere) =
        std::tie(Function.Name, Function.Where);
  if (!Function.Coroutine.empty()) {
    if (IsStacked)
      return {{Fate}};
    if (NeverKept.count(&Function))
      return {corrected(Fate, Fallback::Heap, "RecycleLimit")};
    return {Function.Recycled ? corrected(Fate, Fallback::Recycled, "")
                              : OnHeap};
  }

  Endings All;
  if (IsStacked)
    All.push_back({Fate});
  StringRef Variant = Offer && Offer->Bound ? "bounded" : "awaited";
  for (Ending &Inner : followHops(Callee, IsStacked ? Variant : "")) {
    bool IsConsequence = asksNothing(Inner.Cause) || Inner.Cause == "Exported";
    if (!IsConsequence && !isUnseen(Inner.Cause))
      All.push_back(std::move(Inner));
    else if (Inner.LivesIn == Fallback::Recycled)
      All.push_back(corrected(Fate, Fallback::Recycled, ""));
    else if (Inner.LivesIn == Fallback::Heap && !IsStacked &&
             Inner.Obstacle != "RecycleLimit")
      All.push_back(OnHeap);
    else if (Inner.LivesIn == Fallback::Heap || !Inner.Obstacle.empty()) {
      Ending &E = All.emplace_back(corrected(
          Fate, Inner.LivesIn,
          Inner.Obstacle.empty() ? "Plain" : StringRef(Inner.Obstacle)));
      std::tie(E.Via, E.ViaWhere, E.Bytes) =
          std::tie(Inner.Via, Inner.ViaWhere, Inner.Bytes);
    }
  }
  return All;
}

/// Of the functions that \p Call can reach, the worst decides.
Endings Tracer::join(const Unit &In, const SurveyedCall &Call,
                     const Outcome &Fate) {
  Endings All;
  bool IsSometimesServed = false;
  for (Definition Callee : calleesOf(In, Call)) {
    if (Callee.Function) {
      Endings Frames = enter(Callee, In, Fate);
      IsSometimesServed |= none_of(
          Frames, [](const Ending &E) { return E.LivesIn == Fallback::Heap; });
      append_range(All, Frames);
    } else if (Fate.LivesIn != Fallback::Heap) {
      All.push_back(corrected(Fate, Fate.LivesIn, "Unrecorded"));
    } else if (Call.Id || Call.Awaited || TypesInUse.count(Call.Type)) {
      // Else it may be any function that returns a type such as std::optional,
      // which some libraries let coroutines return.
      All.push_back({Fate});
    }
  }
  // An indirect call may also reach code that has no records.
  if (All.empty() && Call.Id && !Call.Signature.empty())
    return {{Fate}};

  std::pair<bool, bool> Highest;
  for (const Ending &E : All)
    Highest = std::max(Highest, badness(E));
  Endings Worst;
  for (Ending &E : All)
    if (badness(E) == Highest)
      addDistinct(Worst, std::move(E));
  if (IsSometimesServed)
    for (Ending &E : Worst)
      if (E.LivesIn == Fallback::Heap)
        E.Reason += " (other functions that it may reach do not allocate)";
  return Worst;
}

Endings Tracer::follow(const Unit &In, const SurveyedCall &Call,
                       const Outcome *Fate) {
  auto Own = In.Functions.find(Call.CalleeSymbol);
  Definition Seen{&In, Own == In.Functions.end() ? nullptr : &Own->second};
  bool IsPlain = Seen.Function && Seen.Function->Coroutine.empty();
  if (Fate && !Fate->Forwards.empty())
    return IsPlain ? followHops(Seen, Fate->Forwards) : Endings();
  if (!Fate && IsPlain && !Bounded.count({&In, Call.Id}))
    return followHops(Seen, "");
  if (!Fate && Call.Id)
    return {};

  Outcome Untracked;
  Untracked.Cause = UntrackedCause;
  Untracked.Reason = "its type has no policy, and no option names it";
  if (!Fate || !Seen.Function || isUnseen(Fate->Cause)) {
    Endings Joined = join(In, Call, Fate ? *Fate : Untracked);
    if (!Fate || Fate->Cause != "Never")
      return Joined;
  } else if (IsPlain) {
    // The forwarder is called as it is, for the reason that this call gives.
    followHops(Seen, "");
  } else if (Fate->LivesIn == Fallback::Recycled &&
             NeverKept.count(Seen.Function)) {
    return {corrected(*Fate, Fallback::Heap, "RecycleLimit")};
  }
  return {{*Fate}};
}

/// Whether call \p Id, or one before it, leaves no room behind its frame.
bool Tracer::holdsStack(const Unit &In, uint64_t Id) const {
  for (std::set<uint64_t> Seen; Id && Seen.insert(Id).second;) {
    auto Call =
        find_if(In.Calls, [&](const SurveyedCall &C) { return C.Id == Id; });
    if (Call == In.Calls.end())
      return false;
    // A callee that can be seen is lent the room only if it needs that.
    const Outcome *Fate = outcomeOf(In, *Call, std::nullopt);
    if (!Fate || !isUnseen(Fate->Cause))
      return true;
    for (Definition Callee : calleesOf(In, *Call))
      if (const Publication *Offer =
              Callee.Function ? Callee.publication() : nullptr;
          Offer && Offer->FrameStack && Offer->UsesRoom)
        return true;
    Id = Fate->After;
  }
  return false;
}

Endings Tracer::trace(const Unit &In, const SurveyedCall &Call) {
  const Outcome *Fate = outcomeOf(In, Call, std::nullopt);
  Endings All = follow(In, Call, Fate);
  // What was found on a cycle is whole only for the function that entered it.
  if (std::exchange(MetCycle, false))
    for (const Visit &V : Recent)
      Visited.erase(V);
  Recent.clear();
  for (Ending &E : All) {
    if (E.LivesIn == Fallback::FrameStack && Fate &&
        holdsStack(In, Fate->After))
      E = corrected(E, Fallback::Heap, "Together");
    if (Call.Awaited && E.Cause == "NotAwaited" &&
        E.LivesIn == Fallback::Heap && E.Obstacle.empty())
      E.Obstacle = "Plain";
    if (E.Via == Call.Callee && Call.Signature.empty())
      E.Via.clear();
    if (Call.InLibrary && E.LivesIn == Fallback::Heap && E.Obstacle.empty() &&
        E.Cause != UntrackedCause && E.Cause != "Never" && E.Cause != "Size")
      E.Obstacle = "InLibrary";
  }
  return All;
}

void Tracer::reachPublishedHops() {
  std::set<HopKey> ByCalls = Traced;
  for (const Unit &U : Units)
    for (const SurveyedFunction &Function : make_second_range(U.Functions))
      if (const Publication *Offer = Definition{&U, &Function}.publication();
          Offer && Offer->FrameStack)
        followHops({&U, &Function}, "");
  Traced = std::move(ByCalls);
}

bool Tracer::accountsFor(const Unit &In, const SurveyedCall &Hop,
                         StringRef Cause) const {
  return Traced.count(keyOf(In, Hop, Cause)) ||
         (asksNothing(Cause) && Reached.count(keyOf(In, Hop, "")));
}

} // namespace must_elide::report
