//===- Report.cpp - The records of a whole build, merged ------------------===//

#include "Report.h"
#include "FrameTable.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/SmallPtrSet.h"

#include <map>
#include <set>

using namespace llvm;

namespace must_elide::report {

static std::vector<PlacedCall> mergeElidedCalls(ArrayRef<Unit> Units,
                                                const FrameTable &Frames) {
  using Key = std::tuple<Location, StringRef, StringRef, Place, uint64_t>;
  std::map<Key, PlacedCall> Merged;
  for (auto [UnitIndex, U] : enumerate(Units)) {
    SmallPtrSet<const PlacedCall *, 32> InThisUnit;
    for (const ElidedCall &Call : U.Elided) {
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

static std::vector<AllocatingCall> mergeMissedCalls(ArrayRef<Unit> Units) {
  using Key = std::tuple<Location, StringRef, StringRef, StringRef, Fallback>;
  std::map<Key, AllocatingCall> Merged;
  for (const Unit &U : Units) {
    SmallPtrSet<const AllocatingCall *, 32> InThisUnit;
    for (const MissedCall &Call : U.Missed) {
      AllocatingCall &Known = Merged[Key(Call.Where, Call.Caller, Call.Callee,
                                         Call.Cause, Call.LivesIn)];
      if (!Known.Units)
        Known = {Call};
      Known.Units += InThisUnit.insert(&Known).second;
    }
  }
  auto Calls = make_second_range(Merged);
  return {Calls.begin(), Calls.end()};
}

static std::vector<CauseGroup> groupByCause(ArrayRef<AllocatingCall> Calls) {
  std::map<std::pair<StringRef, Fallback>, std::vector<size_t>> Members;
  for (auto [Index, Call] : enumerate(Calls))
    Members[{Call.Cause, Call.LivesIn}].push_back(Index);

  std::vector<CauseGroup> Groups;
  Groups.reserve(Members.size());
  for (auto &[Key, Indices] : Members)
    Groups.push_back({Key.first.str(), Key.second, std::move(Indices)});
  auto Rank = [](const CauseGroup &G) {
    return std::tuple(G.LivesIn, ~G.Calls.size(), G.Calls.front());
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

Report mergeUnits(ArrayRef<Unit> Units) {
  FrameTable Frames(Units);
  Report R;
  R.Units = Units.size();
  R.Elided = mergeElidedCalls(Units, Frames);
  R.Storage = findStorage(R.Elided);
  R.Allocating = mergeMissedCalls(Units);
  R.Causes = groupByCause(R.Allocating);
  R.Frames = Frames.frames();
  R.UnmatchedNames = namesUnmatchedEverywhere(Units);
  return R;
}

} // namespace must_elide::report
