//===- SlotArea.cpp - Giving slots their storage --------------------------===//

#include "llvm-pass/placing/SlotArea.h"
#include "llvm-pass/placing/Boundaries.h"
#include "llvm-pass/placing/KeepHeap.h"
#include "llvm-pass/placing/LifetimeCheck.h"
#include "llvm-pass/placing/Pins.h"
#include "llvm-pass/placing/SharedBytes.h"
#include "llvm-pass/support/Compat.h"
#include "llvm-pass/support/CoroIntrinsics.h"
#include "llvm-pass/support/Placeholders.h"
#include "llvm/IR/InstIterator.h"
#include "llvm/IR/Module.h"

using namespace llvm;

namespace must_elide {

SlotArea::SlotArea(Function &F, PlacedCallee *Variant, const SlotTable &State,
                   Reporter &Report)
    : F(F), Variant(Variant), State(State), Report(Report) {
  for (Instruction &I : instructions(F)) {
    std::optional<unsigned> Pending = pendingSlot(I);
    std::optional<unsigned> Asked = askedSlot(I);
    std::optional<unsigned> Id = Pending ? Pending
                                 : Asked ? Asked
                                         : checkedSlot(I);
    if (!Id || State.Slots[*Id].ForwardedBy != Variant ||
        State.Slots[*Id].Site.isLasting())
      continue;
    auto &Call = cast<CallBase>(I);
    Entry &E = Entries[*Id];
    E.Info = &State.Slots[*Id];
    if (Pending)
      E.Calls.push_back(&Call);
    else if (Asked)
      E.Questions.push_back(&Call);
    else
      E.Checks.push_back(&Call);
    E.StandIn =
        dyn_cast<AllocaInst>(Pending ? slotOf(Call) : Call.getArgOperand(0));
  }
}

bool SlotArea::isReady() const {
  return all_of(make_second_range(Entries), [](const Entry &E) {
    return E.Calls.empty() || E.Info->HandedOn || E.Info->Callee->extent();
  });
}

/// Erases an alloca that only markers and placeholders still use.
static void eraseStandIn(AllocaInst *StandIn) {
  if (!StandIn)
    return;
  while (!StandIn->use_empty())
    StandIn->user_back()->eraseFromParent();
  StandIn->eraseFromParent();
}

static void eraseChecks(ArrayRef<CallBase *> Checks) {
  for (CallBase *Check : Checks)
    Check->eraseFromParent();
}

static void answer(CallBase &Question, Value *Frame) {
  Question.replaceAllUsesWith(
      Frame ? Frame : Constant::getNullValue(Question.getType()));
  Question.eraseFromParent();
}

const Frequencies &SlotArea::frequencies() {
  if (!Blocks)
    Blocks.emplace(F);
  return *Blocks;
}

/// Why \p E, whose frame has \p Bytes, gets no slot; if it does not.
std::optional<Refusal> SlotArea::whyTooLarge(const Entry &E, uint64_t Bytes,
                                             bool Optimize) {
  auto AllCallsAreIn = [&](const auto &Set) {
    return all_of(E.Calls, [&](const CallBase *Call) {
      return Set.contains(Call->getParent());
    });
  };
  const Slot &Info = *E.Info;
  Refusal Why{Cause::Size, Info.Guaranteed, Bytes};
  Why.IsCold = Info.hasColdLimit() && Bytes > ColdLimit &&
               (Info.Site.Cold || (F.hasProfileData() &&
                                   AllCallsAreIn(frequencies().ProfiledCold)));
  if (Why.IsCold)
    return Why;
  if (Bytes <= Info.limit())
    return std::nullopt;
  // Stock Clang would put this frame in its caller's whatever its size, if the
  // call is likely enough. It is too late to leave the call to that.
  if (Info.HadElisionHint && Optimize && F.isPresplitCoroutine() &&
      Bytes <= Info.Site.Options.MaxFrame &&
      !AllCallsAreIn(frequencies().Unlikely))
    return std::nullopt;
  return Why;
}

/// Returns whether \p E gets a slot. If not, it is dealt with here.
bool SlotArea::admit(Entry &E, bool Optimize) {
  if (E.Info->HandedOn && !E.Calls.empty()) {
    Variant->HandsOn.push_back(E.Info->Callee);
    bind(E, ownSlot(F), Align(), 0);
    return false;
  }
  if (std::optional<Extent> Needs = E.Info->Callee->extent();
      Needs && !E.Calls.empty()) {
    E.Item.Needs = *Needs;
    E.Item.Path = E.Info->Path;
    std::optional<Refusal> Why = whyTooLarge(E, Needs->Size, Optimize);
    if (!Why)
      return true;
    Report.refused(F, E.Info->Site, *Why, {E.Info->Variant, E.Info->IsSilent});
  }

  for (CallBase *Call : E.Calls) {
    FunctionCallee Fallback(E.Info->FallbackType,
                            Call->getOperandBundle(BundleTag)->Inputs[1]);
    CallBase &Allocating = *redirect(*Call, Fallback, nullptr);
    if (E.Info->Guaranteed)
      keepHeap(Allocating);
  }
  eraseChecks(E.Checks);
  for (CallBase *Question : E.Questions)
    answer(*Question, nullptr);
  eraseStandIn(E.StandIn);
  return false;
}

/// A heap frame has only the alignment of operator new, and a plain function
/// may be inlined into one. So a slot that needs more gets room to be aligned
/// at run time.
void SlotArea::resize(AllocaInst &Storage, const Extent &Needs) {
  if (!HeapAlignment)
    HeapAlignment = heapAlignment(F);
  Align Alignment = std::min(Needs.Alignment, *HeapAlignment);
  uint64_t Size = Needs.Size + Needs.Alignment.value() - Alignment.value();
  Storage.setAllocatedType(
      ArrayType::get(Type::getInt8Ty(F.getContext()), Size));
  Storage.setAlignment(Alignment);
  for (User *U : Storage.users())
    if (auto *Marker = dyn_cast<LifetimeIntrinsic>(U))
      setLifetimeSize(*Marker, Size);
}

/// Points the calls and checks of \p E at \p Offset from the first address in
/// \p Storage that has \p Alignment.
void SlotArea::bind(Entry &E, Value *Storage, Align Alignment,
                    uint64_t Offset) {
  assert(isAligned(E.Item.Needs.Alignment, Offset) &&
         E.Item.Needs.Alignment <= Alignment && "a frame would be misaligned");
  auto AddressAt = [&](Instruction *User) {
    IRBuilder<> Builder(User);
    Value *Address = Storage;
    if (auto *Alloca = dyn_cast<AllocaInst>(Storage);
        Alloca && Alloca->getAlign() < Alignment)
      Address = alignUp(Builder, *Storage, Alignment);
    return Offset ? Builder.CreateConstInBoundsGEP1_64(Builder.getInt8Ty(),
                                                       Address, Offset)
                  : Address;
  };

  for (CallBase *Call : E.Calls) {
    Value *Address = AddressAt(Call);
    // Behind a bound may stand another coroutine each time.
    if (IRBuilder<> Builder(Call); MayReuseBytes || E.Info->Callee->IsBound)
      insertBoundary(Builder, *Address, E.Item.Needs.Size);
    Call = redirect(*Call, {Call->getFunctionType(), Call->getCalledOperand()},
                    Address);
    Call->removeFnAttr(Attribute::NoMerge);
    Placed.push_back({Call, E.Info});
  }
  for (CallBase *Question : E.Questions)
    answer(*Question, E.Item.Needs.Size ? AddressAt(Question) : nullptr);
  for (CallBase *Check : E.Checks) {
    Check->setArgOperand(0, AddressAt(Check));
    expandCheck(*Check, E.Info->Site, E.Item.Needs.Frames);
  }
}

void SlotArea::placeLocal(ArrayRef<Entry *> Admitted, const Extent &Whole,
                          bool Optimize) {
  // AddressSanitizer knows a slot is dead by the lifetime of its own alloca.
  bool Separate = Optimize || (F.hasFnAttribute(Attribute::SanitizeAddress) &&
                               !F.isPresplitCoroutine());
  AllocaInst *Shared = nullptr;
  if (!Separate && !Admitted.empty()) {
    IRBuilder<> Builder(&F.getEntryBlock(), F.getEntryBlock().begin());
    Shared = Builder.CreateAlloca(Builder.getInt8Ty(), nullptr, "slots");
    resize(*Shared, Whole);
    MayReuseBytes = Admitted.size() > 1;
  }

  for (Entry *E : Admitted) {
    assert(E->StandIn && "a local slot has lost its alloca");
    if (Shared) {
      bind(*E, Shared, Whole.Alignment, E->Item.Offset);
      eraseStandIn(E->StandIn);
    } else {
      resize(*E->StandIn, E->Item.Needs);
      bind(*E, E->StandIn, E->Item.Needs.Alignment, 0);
      const Coroutine *Only = E->Info->Callee->Occupant;
      tagSlot(*E->StandIn, Only ? Only->Number : 0);
    }
    Sized.push_back({E->Item, Shared ? Shared : E->StandIn});
  }
}

void SlotArea::placeForwarded(ArrayRef<Entry *> Admitted, Extent Whole) {
  MayReuseBytes = Admitted.size() > 1 || Variant->OnCycle;
  for (Entry *E : Admitted) {
    bind(*E, ownSlot(F), Whole.Alignment, E->Item.Offset);
    for (uint64_t Frame : E->Item.Needs.Frames)
      if ((State.Check || Variant->IsChecked) &&
          !is_contained(Whole.Frames, E->Item.Offset + Frame))
        Whole.Frames.push_back(E->Item.Offset + Frame);
  }
  if (!Admitted.empty() && !MayReuseBytes)
    Variant->Occupant = Admitted.front()->Info->Callee->Occupant;
  Variant->Needs = std::move(Whole);
}

void SlotArea::report(const Entry &E) {
  Elision::PlaceKind Local =
      F.isPresplitCoroutine() ? Elision::Frame : Elision::Stack;
  Report.elided(F, E.Info->Site,
                {Variant ? Elision::Forwarded : Local, E.Info->DecidedBy,
                 E.Item.Needs.Size, E.Item.Offset, E.Info->Callee->Symbol,
                 E.Info->CallerSymbol, E.Info->Callee->IsBound});
}

/// Whether all frames of \p Items start at the first byte.
static bool startTogether(ArrayRef<LayoutItem *> Items) {
  return all_of(Items, [](const LayoutItem *Item) {
    return all_of(Item->Needs.Frames,
                  [&](uint64_t Frame) { return Item->Offset + Frame == 0; });
  });
}

void SlotArea::place(bool Optimize, SmallVectorImpl<PlacedCall> &Calls) {
  assert(isReady() && "some callee does not know what it needs");
  assert(isPinned(F) && "its slots may have been inlined elsewhere");
  SmallVector<Entry *> Admitted;
  SmallVector<LayoutItem *> Items;
  for (Entry &E : make_second_range(Entries)) {
    if (!admit(E, Optimize))
      continue;
    Admitted.push_back(&E);
    Items.push_back(&E.Item);
  }

  Extent Whole = layOut(Items);
  // The caller checks all frames in its slot at once, so none may lie over the
  // inside of another. On a cycle it checks only the first.
  if (Variant && !Variant->OnCycle &&
      (State.Check || (Variant->IsChecked && !startTogether(Items)))) {
    for (LayoutItem *Item : Items)
      Item->Path = {};
    Whole = layOut(Items);
  }
  if (Variant)
    placeForwarded(Admitted, Whole);
  else
    placeLocal(Admitted, Whole, Optimize);
  for (const Entry *E : Admitted)
    if (!E->Info->IsSilent)
      report(*E);
  append_range(Calls, Placed);
}

} // namespace must_elide
