//===- Report.cpp - The records of a whole build, merged ------------------===//

#include "Report.h"

#include "llvm/ADT/STLExtras.h"

#include <map>
#include <set>

using namespace llvm;

namespace must_elide::report {

static size_t countElidedCalls(ArrayRef<Unit> Units) {
  std::set<std::tuple<Location, StringRef, StringRef>> Calls;
  for (const Unit &U : Units)
    for (const ElidedCall &Call : U.Elided)
      Calls.emplace(Call.Where, Call.Caller, Call.Callee);
  return Calls.size();
}

static std::vector<AllocatingCall> mergeMissedCalls(ArrayRef<Unit> Units) {
  using Key = std::tuple<Location, StringRef, StringRef, StringRef>;
  std::map<Key, AllocatingCall> Merged;
  for (const Unit &U : Units) {
    std::set<Key> InThisUnit;
    for (const MissedCall &Call : U.Missed) {
      Key Identity(Call.Where, Call.Caller, Call.Callee, Call.Cause);
      if (InThisUnit.insert(Identity).second)
        ++Merged.try_emplace(Identity, AllocatingCall{Call})
              .first->second.Units;
    }
  }
  auto Calls = make_second_range(Merged);
  return {Calls.begin(), Calls.end()};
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

/// Sorts the slots, drops repeated records, and finds the slots that overlap.
static void arrangeSlots(std::vector<Slot> &Slots) {
  auto Before = [](const Slot &A, const Slot &B) {
    return std::tie(A.Call.Offset, A.Call.Where, A.Call.CalleeSymbol) <
           std::tie(B.Call.Offset, B.Call.Where, B.Call.CalleeSymbol);
  };
  sort(Slots, Before);
  Slots.erase(unique(Slots, [&](const Slot &A,
                                const Slot &B) { return !Before(A, B); }),
              Slots.end());

  Slot *Furthest = nullptr;
  auto End = [](const Slot &S) { return S.Call.Offset + S.Call.Bytes; };
  for (Slot &S : Slots) {
    if (Furthest && S.Call.Offset < End(*Furthest))
      S.Shared = Furthest->Shared = true;
    if (!Furthest || End(S) > End(*Furthest))
      Furthest = &S;
  }
}

/// The frames of one unit by symbol, with slots that are not yet linked.
static std::map<StringRef, Frame> framesOf(const Unit &U) {
  std::map<StringRef, Frame> Frames;
  for (const CoroutineFrame &Record : U.Frames)
    Frames.try_emplace(Record.Symbol, Frame{Record, false, {}});

  for (const ElidedCall &Call : U.Elided) {
    if (Call.LivesIn == Place::Forwarded)
      Frames.try_emplace(
          Call.CallerSymbol,
          Frame{{Call.Where, Call.Caller, Call.CallerSymbol}, true, {}});
    auto Caller = Frames.find(Call.CallerSymbol);
    if (Call.LivesIn == Place::Stack || Caller == Frames.end())
      continue;
    Frame &F = Caller->second;
    F.Slots.push_back({Call, false, std::nullopt});
    if (F.Forwards)
      F.Bytes = F.NestedBytes = std::max(F.Bytes, Call.Offset + Call.Bytes);
  }
  for (Frame &F : make_second_range(Frames))
    arrangeSlots(F.Slots);
  return Frames;
}

static std::vector<Frame> mergeFrames(ArrayRef<Unit> Units) {
  // Static functions of different units may have one symbol, and one function
  // may have a different layout in each unit. The order puts the largest first.
  using Key = std::tuple<uint64_t, std::string, Location, uint64_t>;
  auto KeyOf = [](const Frame &F) {
    return Key(~F.Bytes, F.Symbol, F.Where, F.NestedBytes);
  };

  std::vector<std::map<StringRef, Frame>> ByUnit;
  std::map<Key, size_t> Indices;
  for (const Unit &U : Units)
    for (const auto &[Symbol, F] : ByUnit.emplace_back(framesOf(U)))
      Indices.try_emplace(KeyOf(F));
  size_t Count = 0;
  for (size_t &Index : make_second_range(Indices))
    Index = Count++;

  std::vector<Frame> Merged(Count);
  for (const std::map<StringRef, Frame> &Frames : reverse(ByUnit)) {
    for (const auto &[Symbol, F] : Frames) {
      Frame &Linked = Merged[Indices.at(KeyOf(F))] = F;
      for (Slot &S : Linked.Slots)
        if (auto Callee = Frames.find(S.Call.CalleeSymbol);
            Callee != Frames.end())
          S.Contents = Indices.at(KeyOf(Callee->second));
    }
  }
  return Merged;
}

Report mergeUnits(ArrayRef<Unit> Units) {
  return {Units.size(), countElidedCalls(Units), mergeMissedCalls(Units),
          mergeFrames(Units), namesUnmatchedEverywhere(Units)};
}

} // namespace must_elide::report
