//===- LastingSlots.cpp - Slots that outlive a block ----------------------===//

#include "llvm-pass/placing/LastingSlots.h"
#include "llvm-pass/placing/Boundaries.h"
#include "llvm-pass/placing/GivenStorage.h"
#include "llvm-pass/placing/KeepHeap.h"
#include "llvm-pass/placing/StaticStorage.h"
#include "llvm-pass/support/Calls.h"
#include "llvm-pass/support/Placeholders.h"
#include "llvm/ADT/SetVector.h"
#include "llvm/IR/IRBuilder.h"

using namespace llvm;

namespace must_elide {

void noteCheckedCallees(SlotTable &State) {
  DenseMap<PlacedCallee *, SmallVector<PlacedCallee *, 1>> Forwarded;
  SmallVector<PlacedCallee *> Worklist;
  for (const Slot &S : State.Slots) {
    if (S.ForwardedBy)
      Forwarded[S.ForwardedBy].push_back(S.Callee);
    else if (S.Site.Storage == StorageKind::Given)
      Worklist.push_back(S.Callee);
  }
  while (!Worklist.empty())
    if (PlacedCallee *Callee = Worklist.pop_back_val();
        !std::exchange(Callee->IsChecked, true))
      append_range(Worklist, Forwarded.lookup(Callee));
}

/// Why frames that need \p Needs cannot be in \p Info, if they cannot.
static std::optional<Refusal> whyNoRoom(const Slot &Info, const Extent &Needs,
                                        const DataLayout &Layout) {
  if (uint64_t Bytes = capacityFor(Needs, Layout);
      Info.Site.Storage == StorageKind::Given && Bytes > Info.Site.Capacity)
    return Refusal{Cause::Size, Info.Guaranteed, Bytes, /*OverCapacity=*/true};
  if (Needs.Size > Info.limit())
    return Refusal{Cause::Size, Info.Guaranteed, Needs.Size};
  return std::nullopt;
}

/// Of the calls to coroutines that \p Forwarder leads to, the one with the
/// largest frame. Null if it is no forwarder.
static const Mark *largestForwarded(const PlacedCallee &Forwarder,
                                    const SlotTable &State) {
  const Mark *Largest = nullptr;
  uint64_t Bytes = 0;
  SetVector<const PlacedCallee *> Variants;
  Variants.insert(&Forwarder);
  for (size_t Next = 0; Next != Variants.size(); ++Next) {
    for (const Slot &S : State.Slots) {
      if (S.ForwardedBy != Variants[Next])
        continue;
      if (!S.Callee->IsRamp && !S.Callee->IsBound) {
        Variants.insert(S.Callee);
      } else if (S.Callee->Needs && S.Callee->Needs->Size > Bytes) {
        Largest = &S.Site;
        Bytes = S.Callee->Needs->Size;
      }
    }
  }
  return Largest;
}

static Elision::PlaceKind lastingPlace(StorageKind Storage) {
  if (Storage == StorageKind::Given)
    return Elision::Given;
  return Storage == StorageKind::Thread ? Elision::Thread : Elision::Static;
}

/// Places \p Calls, which are all copies of the call that has slot \p Info.
static void placeLastingSlot(const Slot &Info, FunctionCallee Placed,
                             ArrayRef<CallBase *> Calls, const SlotTable &State,
                             Reporter &Report) {
  assert(!Calls.empty() && Info.Site.isLasting());
  assert(all_of(Calls,
                [&](const CallBase *Call) {
                  return pendingSlot(*Call) == pendingSlot(*Calls.front());
                }) &&
         "each call site has a stand-in callee of its own");
  // Without a size the callee is still pinned, which the pipeline reports.
  std::optional<Extent> Needs = Info.Callee->extent();
  if (!Needs)
    return;
  const Mark &Site = Info.Site;
  Function &Caller = *Calls.front()->getFunction();
  if (std::optional<Refusal> Why =
          whyNoRoom(Info, *Needs, Caller.getDataLayout())) {
    Why->Largest = largestForwarded(*Info.Callee, State);
    Report.refused(Caller, Site, *Why, {Info.Variant, Info.IsSilent});
    for (CallBase *Call : Calls) {
      Value *Fallback = Call->getOperandBundle(BundleTag)->Inputs[1];
      keepHeap(*redirect(*Call, {Info.FallbackType, Fallback}, nullptr));
    }
    return;
  }

  auto Bind = [&](const auto &Storage) {
    for (CallBase *Call : Calls) {
      Value *Address = Storage.enter(*Call);
      IRBuilder<> Builder(Call);
      insertBoundary(Builder, *Address, Needs->Size);
      redirect(*Call, Placed, Address)->removeFnAttr(Attribute::NoMerge);
    }
  };
  if (Site.Storage == StorageKind::Given)
    Bind(GivenStorage(Caller, Site, *Needs));
  else
    Bind(StaticStorage(Caller, Site, *Needs, State.Check));

  if (Info.IsSilent)
    return;
  Report.elided(Caller, Site,
                {lastingPlace(Site.Storage), Info.DecidedBy, Needs->Size,
                 /*Offset=*/0, Info.Callee->Symbol, Info.CallerSymbol,
                 Info.Callee->IsBound});
  Report.fusion(Caller, Site,
                {"Lasting", "its frame is not in its caller's storage"});
}

void lowerLastingCall(CallBase &Call, FunctionCallee Placed, Value *Given,
                      unsigned Id, SlotTable &State, Reporter &Report) {
  const Slot &Info = State.Slots[Id];
  assert((Info.Site.Storage == StorageKind::Given) == (Given != nullptr));
  assert(!Info.ForwardedBy && "a lasting slot is no part of its caller's");
  FunctionCallee ForNow = Placed;
  if (!Info.Callee->IsBound) {
    Function *Later = declareCopy(cast<Function>(*Placed.getCallee()), ".later",
                                  /*TakesSlot=*/false);
    Later->setAttributes({});
    State.Deferred.emplace_back(Later, Placed.getCallee());
    ForNow = Later;
  }

  IRBuilder<> Builder(&Call);
  dropElisionHint(Call);
  CallBase *Pending =
      redirect(Call, ForNow,
               Given ? Given : ConstantPointerNull::get(Builder.getPtrTy()),
               {Builder.getInt32(Id), Call.getCalledOperand()});
  Pending->setCannotMerge();
  if (Info.Callee->IsBound)
    placeLastingSlot(Info, Placed, Pending, State, Report);
}

void placeLastingSlots(SlotTable &State, Reporter &Report) {
  for (const auto &[Later, Placed] : State.Deferred) {
    if (!Later)
      continue;
    SmallVector<CallBase *, 1> Calls;
    for (User *U : Later->users())
      Calls.push_back(cast<CallBase>(U));
    if (std::optional<unsigned> Id =
            Calls.empty() ? std::nullopt : pendingSlot(*Calls.front()))
      placeLastingSlot(State.Slots[*Id], &cast<Function>(*Placed), Calls, State,
                       Report);
  }
}

} // namespace must_elide
