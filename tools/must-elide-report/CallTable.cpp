//===- CallTable.cpp - The distinct calls of a build ----------------------===//

#include "CallTable.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/MathExtras.h"

using namespace llvm;

namespace must_elide::report {

CallTable::CallTable(ArrayRef<Unit> Units) {
  Tracer Trace(Units);
  for (const Unit &U : Units)
    addSurvey(U, Trace);
  Trace.reachPublishedHops();
  for (const Unit &U : Units)
    addUntracedRemarks(U, Trace);
}

void CallTable::add(const Unit &In, AllocatingCall Call) {
  Entry &Known = Allocating[{
      {Call.Where, Call.Caller, Call.Callee}, Call.Cause, Call.LivesIn}];
  // A profile counts an inline function once for all units.
  Call.Runs = std::max(Call.Runs, Known.Call.Runs);
  Call.Units = Known.Call.Units + (Known.LastIn != &In);
  if (!Known.LastIn || Call.Bytes > Known.Call.Bytes)
    Known.Call = Call;
  Known.Call.Runs = Call.Runs;
  Known.Call.Units = Call.Units;
  Known.LastIn = &In;
}

void CallTable::countType(const Unit &In, const SurveyedCall &Call,
                          std::optional<uint64_t> Runs, const Endings &Frames) {
  auto Facts = In.Types.find(Call.Type);
  if (Facts == In.Types.end() ||
      !Counted.emplace(Call.Where, Call.Caller, Call.Callee).second)
    return;
  CoroutineType &Type = Types[Call.Type];
  bool HasOwnAllocator = Type.OwnAllocator;
  static_cast<SurveyedType &>(Type) = Facts->second;
  Type.OwnAllocator |= HasOwnAllocator;
  Type.Name = Call.Type;
  ++Type.Calls;
  Type.OnlyInLibrary &= Call.InLibrary;
  Type.Awaited += Call.Awaited;
  const Ending *Untracked = find_if(
      Frames, [](const Ending &E) { return E.Cause == UntrackedCause; });
  if (Untracked != Frames.end()) {
    ++Type.Untracked;
    Type.OnHeap += Untracked->LivesIn == Fallback::Heap;
  }
  if (Runs)
    Type.Runs = SaturatingAdd(Type.Runs.value_or(0), *Runs);
}

void CallTable::addSurvey(const Unit &U, Tracer &Trace) {
  // The pass knows a marked call for certain, and the survey only by its place.
  std::map<uint64_t, std::optional<uint64_t>> MarkedRuns;
  std::set<uint64_t> Elided;
  for (const MissedCall &Call : U.Missed)
    MarkedRuns[Call.Id] = Call.Runs;
  for (const ElidedCall &Call : U.Elided) {
    MarkedRuns[Call.Id] = Call.Runs;
    Elided.insert(Call.Id);
  }

  for (const SurveyedCall &Call : U.Calls) {
    if (!Call.ReturnedBy.empty())
      continue;
    std::optional<uint64_t> Runs = Call.Runs;
    if (Call.Id && MarkedRuns[Call.Id])
      Runs = MarkedRuns[Call.Id];
    Endings Frames = Trace.trace(U, Call);
    if (!Frames.empty() || (Call.Id && Elided.count(Call.Id)))
      countType(U, Call, Runs, Frames);
    auto Type = U.Types.find(Call.Type);
    bool OwnAllocator = Type != U.Types.end() && Type->second.OwnAllocator;
    for (const Ending &E : Frames) {
      AllocatingIds.emplace(&U, Call.Id);
      add(U, {{Call.Where, Call.Callee, Call.Caller, E.Cause, E.Reason,
               E.LivesIn, Call.Id, Runs},
              /*Units=*/0,
              E.Obstacle,
              E.Bytes,
              E.Via,
              E.ViaWhere,
              OwnAllocator ? Call.Type : ""});
    }
  }
}

/// Adds the remarks of a unit with no survey, and those about hops that no call
/// leads to.
void CallTable::addUntracedRemarks(const Unit &U, const Tracer &Trace) {
  std::map<uint64_t, const SurveyedCall *> Surveyed;
  for (const SurveyedCall &Call : U.Calls)
    if (Call.Id)
      Surveyed[Call.Id] = &Call;
  for (const MissedCall &Missed : U.Missed) {
    const SurveyedCall *Call = Surveyed[Missed.Id];
    // With no outcome, the trace has not seen what the remark says.
    if (Call && U.Outcomes.count(Call->Id) &&
        (Call->ReturnedBy.empty() || Trace.accountsFor(U, *Call, Missed.Cause)))
      continue;
    AllocatingCall Entry{Missed};
    if (Missed.LivesIn != Fallback::Heap &&
        (Missed.Cause == "Unreachable" || Missed.Cause == "Indirect"))
      Entry.Obstacle = "Unrecorded";
    add(U, std::move(Entry));
  }
}

bool CallTable::counts(const Unit &In, const ElidedCall &Call) const {
  return !Call.Id || (Call.LivesIn != Place::Forwarded &&
                      (Call.Bytes || !AllocatingIds.count({&In, Call.Id})));
}

std::vector<AllocatingCall> CallTable::allocating(bool WithUntracked) const {
  std::vector<AllocatingCall> Calls;
  for (const Entry &E : make_second_range(Allocating))
    if (WithUntracked || E.Call.Cause != UntrackedCause)
      Calls.push_back(E.Call);
  sort(Calls, [](const AllocatingCall &A, const AllocatingCall &B) {
    return std::tie(B.Runs, A.Where, A.Caller, A.Callee, A.Cause, A.LivesIn) <
           std::tie(A.Runs, B.Where, B.Caller, B.Callee, B.Cause, B.LivesIn);
  });
  return Calls;
}

std::vector<CoroutineType> CallTable::types() const {
  auto All = make_second_range(Types);
  std::vector<CoroutineType> Sorted(All.begin(), All.end());
  sort(Sorted, [](const CoroutineType &A, const CoroutineType &B) {
    return std::tie(B.Runs, B.Calls, A.Name) <
           std::tie(A.Runs, A.Calls, B.Name);
  });
  return Sorted;
}

} // namespace must_elide::report
