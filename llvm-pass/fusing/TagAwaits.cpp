//===- TagAwaits.cpp - Finding how each slot's coroutine is entered -------===//

#include "llvm-pass/fusing/Fuser.h"
#include "llvm-pass/placing/Pins.h"
#include "llvm-pass/support/CoroIntrinsics.h"
#include "llvm/ADT/SetVector.h"
#include "llvm/Analysis/LoopInfo.h"
#include "llvm/IR/Dominators.h"
#include "llvm/IR/InstIterator.h"
#include "llvm/IR/Module.h"

using namespace llvm;

namespace must_elide {

static constexpr size_t MaxStages = 8;

static bool transfers(const CallBase *Await) {
  return isIntrinsic(Await, Intrinsic::coro_await_suspend_handle);
}

static bool isRepeated(const CallBase &Await, const CallBase &Call,
                       const LoopInfo &Loops) {
  const Loop *Around = Loops.getLoopFor(Await.getParent());
  return transfers(&Await) && Around && !Around->contains(&Call);
}

/// Whether the task that \p Call makes is transferred to more than once.
static bool isEnteredOften(const CallBase &Call, ArrayRef<CallBase *> Awaits,
                           const LoopInfo &Loops) {
  return count_if(Awaits, transfers) > 1 ||
         any_of(Awaits, [&](const CallBase *Await) {
           return isRepeated(*Await, Call, Loops);
         });
}

void Fuser::tagAwaits(Function &F) {
  MapVector<CallBase *, TaskUses> Calls;
  DenseMap<CallBase *, SmallVector<CallBase *, 1>> GivenTo;
  for (Instruction &I : instructions(F)) {
    std::optional<unsigned> Id = pendingSlot(I);
    if (!Id || Table.Slots[*Id].ForwardedBy ||
        Table.Slots[*Id].Site.isLasting())
      continue;
    auto *Call = cast<CallBase>(&I);
    const TaskUses &Uses =
        Calls.insert({Call, TaskUses::of(*Call)}).first->second;
    for (CallBase *Taker : Uses.Takers)
      GivenTo[Taker].push_back(Call);
  }

  std::optional<LoopInfo> Loops;
  auto Tag = [&](CallBase &Await, CallBase &Call, AwaitTag::Kind Is) {
    unsigned Id = *pendingSlot(Call);
    AwaitTag::insert(Await, *slotOf(Call), Id, Is);
    Tagged.insert(&Table.Slots[Id]);
    return Table.Slots[Id].Callee;
  };
  for (auto &[Call, Uses] : Calls) {
    const Slot &Info = Table.Slots[*pendingSlot(*Call)];
    if (Uses.Awaits.empty() || whyNot(F) || F.hasOptSize()) {
      if (Info.Site.Awaited || !Uses.Awaits.empty() || !Uses.Takers.empty())
        Refused[&Info] = Uses.Awaits.empty() ? Fusion::NoAwaiter : Fusion::Size;
      NotAwaited.insert(Info.Callee);
      continue;
    }
    if (!Info.Site.Awaited && !Loops)
      Loops.emplace(DominatorTree(F));
    if (!Info.Site.Awaited)
      for (CallBase *Await : Uses.findAwaitsOfResults())
        if (isRepeated(*Await, *Call, *Loops))
          Uses.Awaits.push_back(Await);
    SmallSetVector<CallBase *, MaxStages> Stages;
    if (!Info.Site.Awaited && isEnteredOften(*Call, Uses.Awaits, *Loops)) {
      Streams.try_emplace(&Info);
      Streamed.insert(Info.Callee);
      Stages.insert(Call);
    }
    for (size_t Next = 0; Next != Stages.size(); ++Next)
      for (CallBase *Source : GivenTo.lookup(Stages[Next]))
        if (Stages.size() != MaxStages && Stages.insert(Source))
          Streams[&Info].push_back(&Table.Slots[*pendingSlot(*Source)]);

    for (CallBase *Await : Uses.Awaits) {
      if (!transfers(Await)) {
        Resumed.insert(Tag(*Await, *Call, AwaitTag::Returns));
        continue;
      }
      for (CallBase *Source : Stages)
        if (Source != Call)
          Streamed.insert(Tag(*Await, *Source, AwaitTag::Source));
      Awaited.insert(Tag(*Await, *Call, AwaitTag::Transfers));
    }
  }
}

/// Adds the functions whose frames those in \p Callees forward.
static void addForwarded(SmallPtrSetImpl<const PlacedCallee *> &Callees,
                         const SlotTable &Table) {
  DenseMap<const PlacedCallee *, SmallVector<const PlacedCallee *, 1>> Inner;
  for (const Slot &S : Table.Slots)
    if (S.ForwardedBy)
      Inner[S.ForwardedBy].push_back(S.Callee);
  SmallVector<const PlacedCallee *> Worklist(Callees.begin(), Callees.end());
  while (!Worklist.empty())
    for (const PlacedCallee *Next : Inner.lookup(Worklist.pop_back_val()))
      if (Callees.insert(Next).second)
        Worklist.push_back(Next);
}

void Fuser::tagAwaits(Module &M) {
  for (Function &F : M)
    if (isPinned(F))
      tagAwaits(F);
  for (const Slot &S : Table.Slots) {
    IdOf.try_emplace(&S, IdOf.size());
    ++SlotsOf[S.Callee];
    if (S.Site.isLasting())
      NotAwaited.insert(S.Callee);
  }
  for (auto *Callees : {&Awaited, &Resumed, &Streamed, &NotAwaited})
    addForwarded(*Callees, Table);
}

} // namespace must_elide
