//===- CalleeFactory.cpp - The functions that marked calls are pointed at -===//

#include "llvm-pass/placing/CalleeFactory.h"
#include "llvm-pass/placing/KeepHeap.h"
#include "llvm-pass/placing/LifetimeCheck.h"
#include "llvm-pass/placing/Pins.h"
#include "llvm-pass/placing/Ramps.h"
#include "llvm-pass/support/CoroIntrinsics.h"
#include "llvm-pass/support/Functions.h"
#include "llvm-pass/support/Placeholders.h"
#include "llvm/IR/Function.h"

using namespace llvm;

namespace must_elide {

CalleeFactory::CalleeFactory(const MarkedModule &Marked, const Plan &Instances,
                             SlotTable &State, Stacker &Stack)
    : Marked(Marked), State(State), Stack(Stack) {
  for (const Instance &I : Instances)
    if (I.TakesRoom && !I.Variant)
      RoomTakers.insert(I.Source->F);
}

bool CalleeFactory::keepsHeap(Function &F) const {
  const auto *Found = Marked.find(&F);
  return Found != Marked.end() && !Found->second.KeepMarkers.empty();
}

/// Under `bisect` and `skip`, the plugin gives each coroutine a mark.
void CalleeFactory::findSubject(Coroutine &C, Function &F) const {
  const auto *Found = Marked.find(&F);
  if (Found == Marked.end())
    return;
  const MarkedFunction &Own = Found->second;
  if (Own.Published) {
    C.Subject = *Own.Published;
  } else if (!Own.Sites.empty()) {
    C.Subject = Own.Sites.front().Info;
    C.Subject.Callee = C.Subject.Caller;
  }
}

Coroutine &CalleeFactory::coroutine(Function &F) {
  bool IsNew = !State.Waiting.unsplit(F);
  Coroutine &C = State.claim(F);
  if (IsNew)
    findSubject(C, F);
  return C;
}

Function &CalleeFactory::copyCoroutine(Function &F, StringRef Suffix) {
  Function &Copy = *declareCopy(F, Suffix, /*TakesSlot=*/false);
  coroutine(Copy).Symbol = F.getName();
  findSubject(coroutine(Copy), F);
  Copies.emplace_back(&Copy, &F);
  return Copy;
}

CalleeFactory::Target CalleeFactory::ramp(Function &F) {
  Target &Ramp = Ramps[&F];
  if (Ramp.first)
    return Ramp;

  // A coroutine that keeps its heap has no coro.alloc left to build on.
  Function &Source = keepsHeap(F) ? copyCoroutine(F, ".elidable") : F;
  Coroutine &C = coroutine(Source);
  bool TakesRoom = Stack.of(C).TakesRoom = RoomTakers.contains(&F);
  Ramp = {declareRamp(Source, ".placed", wholeRoomIf(TakesRoom)),
          &State.Callees.emplace_back()};
  C.Ramp = Ramp.second;
  C.Ramp->Symbol = F.getName();
  C.Ramp->Occupant = &C;
  C.Ramp->IsRamp = true;
  State.Waiting.add(*Ramp.first, {Task::BuildRamp, C.Ramp});
  State.Added.emplace_back(Ramp.first);
  return Ramp;
}

Function &CalleeFactory::entry(Function &F) {
  auto [Ramp, Record] = ramp(F);
  Function *Entry =
      declareRamp(sourceOfRamp(*Ramp), ".entry", RoomParameters::End);
  State.Waiting.add(*Entry, {Task::BuildRamp, Record});
  State.Added.emplace_back(Entry);
  return *Entry;
}

StackedCoroutine &CalleeFactory::stacked(Function &F) {
  return Stack.of(coroutine(sourceOfRamp(*ramp(F).first)));
}

CalleeFactory::Target CalleeFactory::variant(const Instance &I) {
  assert(I.Variant && "it is the forwarder itself");
  Target &Variant = Variants[&I];
  if (Variant.first)
    return Variant;

  Function &F = *I.Source->F;
  Variant.first =
      declareCopy(F, I.TakesSlot || I.TakesRoom ? ".placed" : ".heap",
                  I.TakesSlot, wholeRoomIf(I.TakesRoom));
  State.Added.emplace_back(Variant.first);
  if (I.TakesSlot) {
    Variant.second = &State.Callees.emplace_back();
    Variant.second->Symbol = F.getName();
    Variant.second->OnCycle = I.CycleLeader != nullptr;
    State.Waiting.add(*Variant.first, {Task::PlaceSlots, Variant.second});
  }
  return Variant;
}

Function &CalleeFactory::allocating(Function &F) {
  if (keepsHeap(F))
    return F;
  Function *&Copy = Allocating[&F];
  if (!Copy) {
    Copy = &copyCoroutine(F, ".heap");
    coroutine(*Copy).KeepsHeap = true;
  }
  return *Copy;
}

/// The largest frame that no call of \p Source allocates: each use of it is its
/// ramp, or the fallback of a slot that such a frame fits.
static uint64_t neverAllocatedUpTo(const Function &Source,
                                   const SlotTable &State) {
  if (!Source.isDiscardableIfUnused())
    return 0;
  uint64_t Limit = std::numeric_limits<uint64_t>::max();
  for (const Use &U : Source.uses()) {
    const auto *Call = dyn_cast<CallBase>(U.getUser());
    if (!Call || Call->isArgOperand(&U) || !Call->getOperandBundle(BundleTag))
      return 0;
    if (std::optional<unsigned> Id = pendingSlot(*Call)) {
      const Slot &Info = State.Slots[*Id];
      // A profile may yet show that the call is cold.
      Limit = std::min(
          {Limit, Info.limit(), Info.hasColdLimit() ? ColdLimit : Limit});
    }
  }
  return Limit;
}

void CalleeFactory::finish() {
  for (auto [Copy, Model] : Copies) {
    ValueToValueMapTy Map;
    copyBody(*Copy, *Model, Map);
    Copy->setLinkage(GlobalValue::InternalLinkage);
    if (isPinned(*Model))
      pin(*Copy);
    CoroProtocol::reassign(*Copy, *Model);
    if (coroutine(*Copy).KeepsHeap)
      keepHeap(*Copy);
  }

  for (Function *F : make_first_range(Marked)) {
    if (keepsHeap(*F)) {
      coroutine(*F).KeepsHeap = true;
      keepHeap(*F);
    }
  }

  for (const Target &Ramp : make_second_range(Ramps)) {
    Function &Source = sourceOfRamp(*Ramp.first);
    uint64_t Limit = neverAllocatedUpTo(Source, State);
    coroutine(Source).NeverAllocatedUpTo = Limit;
    // It may lose the code that releases a frame, so no other unit may call it.
    if (Limit) {
      Source.setLinkage(GlobalValue::InternalLinkage);
      Source.setDLLStorageClass(GlobalValue::DefaultStorageClass);
      Source.setComdat(nullptr);
    }
    if (State.Check || Ramp.second->IsChecked ||
        Stack.of(coroutine(Source)).IsExposed)
      recordDestruction(Source);
  }
}

} // namespace must_elide
