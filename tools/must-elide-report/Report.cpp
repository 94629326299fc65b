//===- Report.cpp - The records of a whole build, merged ------------------===//

#include "Report.h"
#include "CallTable.h"
#include "FrameTable.h"
#include "Suggestions.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/SmallPtrSet.h"
#include "llvm/Support/MathExtras.h"

#include <map>
#include <set>

using namespace llvm;

namespace must_elide::report {

static std::vector<PlacedCall> mergeElidedCalls(ArrayRef<Unit> Units,
                                                const FrameTable &Frames,
                                                const CallTable &Table) {
  using Key = std::tuple<Location, StringRef, StringRef, Place, uint64_t>;
  std::map<Key, PlacedCall> Merged;
  for (auto [UnitIndex, U] : enumerate(Units)) {
    SmallPtrSet<const PlacedCall *, 32> InThisUnit;
    for (const ElidedCall &Call : U.Elided) {
      if (!Table.counts(U, Call))
        continue;
      // The copies of a forwarder put one call in different places, but each
      // storage that outlives a block is an object of its own.
      Key Identity(Call.Where, Call.Caller, Call.Callee,
                   outlivesBlock(Call.LivesIn) ? Call.LivesIn : Place::Stack,
                   Call.LivesIn == Place::Given ? Call.Capacity : 0);
      PlacedCall &Known = Merged[std::move(Identity)];
      if (!Known.Units || Call.Bytes > Known.Bytes)
        Known = {Call, Known.Units, Frames.calleeOf(Call, UnitIndex)};
      Known.Units += InThisUnit.insert(&Known).second;
    }
  }
  auto Calls = make_second_range(Merged);
  return {Calls.begin(), Calls.end()};
}

static std::vector<size_t> findStorage(ArrayRef<PlacedCall> Calls) {
  std::vector<size_t> Storage;
  for (auto [Index, Call] : enumerate(Calls))
    if (outlivesBlock(Call.LivesIn))
      Storage.push_back(Index);
  sort(Storage, [&](size_t A, size_t B) {
    return std::tie(Calls[B].Capacity, A) < std::tie(Calls[A].Capacity, B);
  });
  return Storage;
}

static std::vector<CauseGroup> groupByCause(ArrayRef<AllocatingCall> Calls) {
  std::map<std::tuple<StringRef, Fallback, StringRef>, CauseGroup> ByKey;
  for (auto [Index, Call] : enumerate(Calls)) {
    CauseGroup &Group = ByKey[{Call.Cause, Call.LivesIn, Call.Obstacle}];
    Group.Cause = Call.Cause;
    Group.LivesIn = Call.LivesIn;
    Group.Obstacle = Call.Obstacle;
    if (Group.OwnAllocator.empty())
      Group.OwnAllocator = Call.OwnAllocator;
    Group.Calls.push_back(Index);
    Group.Bytes = std::max(Group.Bytes, Call.Bytes);
    Group.Runs = SaturatingAdd(Group.Runs, Call.Runs.value_or(0));
  }

  auto All = make_second_range(ByKey);
  std::vector<CauseGroup> Groups(All.begin(), All.end());
  auto Rank = [](const CauseGroup &G) {
    return std::tuple(G.LivesIn, ~G.Runs, ~G.Calls.size(), G.Calls.front());
  };
  sort(Groups, [&](const CauseGroup &A, const CauseGroup &B) {
    return Rank(A) < Rank(B);
  });
  return Groups;
}

/// One flag serves a whole build, so most units match only some of its names.
static std::vector<std::string> namesUnmatchedEverywhere(ArrayRef<Unit> Units) {
  std::map<StringRef, size_t> Misses;
  size_t WithRecords = 0;
  for (const Unit &U : Units) {
    WithRecords += !U.empty();
    for (StringRef Name :
         std::set<StringRef>(U.UnmatchedNames.begin(), U.UnmatchedNames.end()))
      ++Misses[Name];
  }
  std::vector<std::string> Names;
  for (auto [Name, Count] : Misses)
    if (Count == WithRecords)
      Names.push_back(Name.str());
  return Names;
}

Report mergeUnits(ArrayRef<Unit> Units, bool AllCalls) {
  FrameTable Frames(Units);
  CallTable Calls(Units);
  Report R;
  R.Units = Units.size();
  R.Elided = mergeElidedCalls(Units, Frames, Calls);
  R.Storage = findStorage(R.Elided);
  R.AllCalls = AllCalls;
  R.Allocating = Calls.allocating(AllCalls);
  R.Types = Calls.types();
  auto HasRuns = [](const auto &Counted) { return Counted.Runs.has_value(); };
  R.HasProfile = any_of(R.Allocating, HasRuns) || any_of(R.Types, HasRuns);
  R.Suggestions = suggestOptions(R.Types);
  R.Causes = groupByCause(R.Allocating);
  R.Frames = Frames.frames();
  R.UnmatchedNames = namesUnmatchedEverywhere(Units);
  return R;
}

} // namespace must_elide::report
