//===- FrameTable.cpp - The distinct frames of a build --------------------===//

#include "FrameTable.h"

#include "llvm/ADT/STLExtras.h"

using namespace llvm;

namespace must_elide::report {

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

/// Draws the variables of \p F side by side, but for those that share bytes.
static void arrangeParts(Frame &F, ArrayRef<Variable> Variables) {
  for (const Variable &V : Variables)
    F.Parts.push_back({V});
  auto Position = [](const Part &P) {
    return std::tie(P.Offset, P.Where, P.Name);
  };
  sort(F.Parts,
       [&](const Part &A, const Part &B) { return Position(A) < Position(B); });
  Part *Furthest = nullptr;
  uint64_t Covered = 0;
  for (Part &P : F.Parts) {
    P.Start = Covered;
    if (Furthest && Furthest->Offset &&
        P.Offset < Furthest->Offset + Furthest->Bytes) {
      P.Start = Furthest->Start + (P.Offset - Furthest->Offset);
      P.Shared = Furthest->Shared = true;
    }
    if (P.Start + P.Bytes > Covered) {
      Covered = P.Start + P.Bytes;
      Furthest = &P;
    }
  }
  F.OtherBytes = F.ownBytes() - std::min(Covered, F.ownBytes());
  sort(F.Parts, [&](const Part &A, const Part &B) {
    return std::pair(B.Bytes, Position(A)) < std::pair(A.Bytes, Position(B));
  });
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
    if (Call.LivesIn == Place::Stack || outlivesBlock(Call.LivesIn) ||
        Caller == Frames.end())
      continue;
    Frame &F = Caller->second;
    F.Slots.push_back({Call, false, std::nullopt});
    if (F.Forwards)
      F.Bytes = F.NestedBytes = std::max(F.Bytes, Call.Offset + Call.Bytes);
  }
  for (Frame &F : make_second_range(Frames)) {
    arrangeSlots(F.Slots);
    std::vector<Variable> Variables;
    if (auto Found = U.Variables.find(F.Symbol); Found != U.Variables.end())
      Variables = Found->second;
    if (auto Found = U.SlotBytes.find(F.Symbol);
        Found != U.SlotBytes.end() && Found->second > F.NestedBytes)
      Variables.push_back({{},
                           "slots that LLVM has not overlapped",
                           Found->second - F.NestedBytes});
    arrangeParts(F, Variables);
  }
  return Frames;
}

FrameTable::FrameTable(ArrayRef<Unit> Units) : InUnit(Units.size()) {
  for (auto [UnitIndex, U] : enumerate(Units)) {
    for (auto &[Symbol, F] : framesOf(U)) {
      Key Identity(~F.Bytes, Symbol, F.Where, F.NestedBytes, F.Recycled);
      auto Found = Entries.try_emplace(std::move(Identity),
                                       Entry{std::move(F), UnitIndex, 0});
      InUnit[UnitIndex][Symbol] = &Found.first->second;
    }
  }
  size_t Count = 0;
  for (Entry &E : make_second_range(Entries)) {
    E.Index = Count++;
    InBuild.try_emplace(E.Layout.Symbol, &E);
  }
}

std::optional<size_t> FrameTable::calleeOf(const ElidedCall &Call,
                                           size_t UnitIndex) const {
  // The definition behind a bound is in another unit.
  const BySymbol &Scope = Call.Bound ? InBuild : InUnit[UnitIndex];
  const Entry *Callee = Scope.lookup(Call.CalleeSymbol);
  if (!Callee || (Call.Bound && Callee->Layout.Bytes > Call.Bytes))
    return std::nullopt;
  return Callee->Index;
}

std::vector<Frame> FrameTable::frames() const {
  std::vector<Frame> Frames;
  for (const Entry &E : make_second_range(Entries))
    for (Slot &S : Frames.emplace_back(E.Layout).Slots)
      S.Contents = calleeOf(S.Call, E.FirstUnit);
  return Frames;
}

} // namespace must_elide::report
