//===- Fuser.cpp - Removing the hand-over between a parent and its child --===//

#include "llvm-pass/fusing/Fuser.h"
#include "llvm-pass/fusing/Awaiters.h"
#include "llvm-pass/fusing/DirectCalls.h"
#include "llvm-pass/fusing/Inlining.h"
#include "llvm-pass/fusing/PrivateLoads.h"
#include "llvm-pass/fusing/Recursion.h"
#include "llvm-pass/fusing/SlotEnds.h"
#include "llvm-pass/placing/Pins.h"
#include "llvm-pass/support/CoroIntrinsics.h"
#include "llvm-pass/support/Functions.h"
#include "llvm/ADT/SetVector.h"
#include "llvm/IR/CFG.h"
#include "llvm/IR/InstIterator.h"
#include "llvm/IR/MDBuilder.h"
#include "llvm/IR/Module.h"

using namespace llvm;

namespace must_elide {

std::optional<Fusion> Fuser::whyNot(const Function &F) const {
  if (!Table.Fuse)
    return Fusion::Disabled;
  if (!Optimize || F.hasOptNone())
    return Fusion::NotOptimizing;
  return std::nullopt;
}

void Fuser::report(Function &F, const AwaitTag &Tag, Fusion Outcome) {
  Report.fusion(F, Table.Slots[Tag.id()].Site, describe(Outcome));
}

void Fuser::tagAwaits(Function &F) {
  for (Instruction &I : instructions(F)) {
    std::optional<unsigned> Id = pendingSlot(I);
    if (!Id || Table.Slots[*Id].ForwardedBy ||
        Table.Slots[*Id].Site.isLasting())
      continue;
    const Slot &Info = Table.Slots[*Id];
    auto &Call = cast<CallBase>(I);
    bool Tagged = false;
    if (Info.Site.Awaited)
      Refused[&Info] = Fusion::NoAwaiter;
    for (CallBase *Await : findAwaitsOf(Call)) {
      bool Transfers = isIntrinsic(Await, Intrinsic::coro_await_suspend_handle);
      Refused[&Info] = whyNot(F).value_or(Fusion::NoTransfer);
      if (Transfers && !whyNot(F)) {
        AwaitTag::insert(*Await, *slotOf(Call), *Id);
        Tagged = true;
      }
    }
    if (Tagged)
      Refused.erase(&Info);
    (Tagged ? Awaited : NotAwaited).insert(Info.Callee);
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

Fuser::Fuser(Module &M, SlotTable &Table, const Stacker &Stack,
             Reporter &Report, bool Optimize)
    : Table(Table), Stack(Stack), Steps(Table.Steps), Report(Report),
      Optimize(Optimize) {
  for (Function &F : M)
    if (isPinned(F))
      tagAwaits(F);
  for (const Slot &S : Table.Slots) {
    ++SlotsOf[S.Callee];
    if (S.Site.isLasting())
      NotAwaited.insert(S.Callee);
  }
  addForwarded(Awaited, Table);
  addForwarded(NotAwaited, Table);
}

void Fuser::afterPlacing(Function &F, ArrayRef<PlacedCall> Placed,
                         FunctionAnalysisManager &FAM) {
  for (const auto &[Handle, Info] : Placed) {
    if (auto Why = Refused.find(Info); Why != Refused.end())
      Report.fusion(F, Info->Site, describe(Why->second));
    auto *Call = cast_if_present<CallBase>(static_cast<Value *>(Handle));
    if (!Call || whyNot(F))
      continue;
    const Coroutine *Only = Info->Callee->Occupant;
    auto *Storage = dyn_cast<AllocaInst>(slotOf(*Call));
    if (Only && Only->Resume && Only->Cleanup && Storage &&
        Steps.allows(Step::CallDirectly, Info->Site))
      setOccupant(*Storage, cast<Function>(*Only->Resume),
                  cast<Function>(*Only->Cleanup));
    // The inliner has been and gone, and could not take this call. `noinline`
    // on a child keeps its step function out of line, and that is its body.
    bool StaysCall = Entries.count(Only)
                         ? Call->getAttributes().hasFnAttr(Attribute::NoInline)
                         : Call->isNoInline();
    if (!StaysCall && Steps.allows(Step::InlineRamp, Info->Site))
      inlineBeforeSplit(*Call, inlineLimit(F), FAM);
  }
  if (isPinned(F) || whyNot(F))
    return;
  for (const AwaitTag &Tag : AwaitTag::findAll(F))
    if (Steps.allows(Step::DescribeAwaiter, Table.Slots[Tag.id()].Site))
      Tag.describeAwaiter();
  DirectCallsPass().run(F, FAM);
}

void Fuser::beforeSplit(Function &F, const Coroutine &Info,
                        FunctionAnalysisManager &FAM) {
  if (whyNot(F))
    return;
  if (Stack.of(Info).TakesRoom &&
      Steps.allows(Step::ReadAwaitersFirst, Info.Subject))
    readAwaitersFirst(F, FAM);
  noteWrittenLoads(F);
  SmallPtrSet<Value *, 8> Seen;
  for (AwaitTag &Tag : AwaitTag::findAll(F))
    if (auto *Slot = dyn_cast<AllocaInst>(&Tag.slot());
        Slot && Seen.insert(Slot).second)
      markSlotEnds(*Slot);
}

/// The resume point that each way through \p Ramp first stores, if there is
/// one.
static std::optional<uint64_t> findFirstIndex(Function &Ramp,
                                              const Dispatch &Entry) {
  Value *Frame = CoroProtocol::find(Ramp).Begin;
  if (!Frame)
    return std::nullopt;
  SmallSetVector<uint64_t, 2> Found;
  SmallSetVector<BasicBlock *, 16> Blocks;
  Blocks.insert(&Ramp.getEntryBlock());
  for (size_t Next = 0; Next != Blocks.size(); ++Next) {
    BasicBlock *BB = Blocks[Next];
    auto Store = find_if(
        *BB, [&](Instruction &I) { return Entry.Index.storedBy(I, *Frame); });
    if (Store == BB->end())
      Blocks.insert(succ_begin(BB), succ_end(BB));
    else if (uint64_t Index =
                 Entry.Index.storedBy(*Store, *Frame)->getZExtValue();
             Entry.resumePoint(Index))
      Found.insert(Index);
  }
  return Found.size() == 1 ? std::optional(Found.front()) : std::nullopt;
}

/// A coroutine that is destroyed with a child in it has not finished, as most
/// have. DirectCallsPass has made those calls `noinline`.
static void markCancellationCold(Function &Destroy) {
  for (Instruction &I : instructions(Destroy))
    if (auto *Call = dyn_cast<CallBase>(&I);
        Call && Call->getAttributes().hasFnAttr(Attribute::NoInline) &&
        calleeName(*Call).ends_with(".cleanup"))
      Call->addFnAttr(Attribute::Cold);
}

/// Its last resume point is the final one. Tested first, it needs no table.
static void expectFinished(Function &Cleanup) {
  std::optional<Dispatch> Entry = Dispatch::find(Cleanup);
  if (!Entry || !Entry->Switch->getNumCases())
    return;
  SmallVector<uint32_t> Weights(Entry->Switch->getNumSuccessors(), 1);
  Weights.back() = 100 * Weights.size();
  Entry->Switch->setMetadata(
      LLVMContext::MD_prof,
      MDBuilder(Cleanup.getContext()).createBranchWeights(Weights));
}

void Fuser::afterSplit(Function &Ramp, Coroutine &Info) {
  assert(!Ramp.isPresplitCoroutine() && "no suspension may be removed yet");
  if (whyNot(Ramp))
    return;
  SmallDenseSet<unsigned> InResume;
  if (auto *Resume =
          cast_if_present<Function>(static_cast<Value *>(Info.Resume))) {
    markAddedLoads(*Resume);
    std::optional<Dispatch> Entry = Dispatch::find(*Resume);
    for (AwaitTag &Tag : AwaitTag::findAll(*Resume)) {
      InResume.insert(Tag.id());
      if (Tag.moveToTransfer(Entry))
        continue;
      report(*Resume, Tag, Fusion::NoTailCall);
      Tag.erase();
    }
    FirstIndex[&Info] = Entry ? findFirstIndex(Ramp, *Entry) : std::nullopt;
    Table.Waiting.add(*Resume, {Task::Fuse, nullptr, &Info});
  }

  CoroProtocol Protocol = CoroProtocol::find(Ramp);
  for (Function *Part : {&Ramp, Protocol.part(CoroProtocol::Destroy),
                         Protocol.part(CoroProtocol::Cleanup)}) {
    if (!Part)
      continue;
    for (AwaitTag &Tag : AwaitTag::findAll(*Part)) {
      if (Part == &Ramp && !InResume.contains(Tag.id()))
        report(Ramp, Tag, Fusion::InRamp);
      Tag.erase();
    }
    eraseSlotEnds(*Part);
    // A ramp also loads the objects that it copies into the frame.
    if (Part != &Ramp) {
      markAddedLoads(*Part);
      markCancellationCold(*Part);
      if (Stack.of(Info).IsExposed)
        expectFinished(*Part);
    }
  }
}

void Fuser::finish(Module &M) {
  for (Value *Step : StepFunctions)
    if (Step)
      cast<Function>(Step)->setLinkage(GlobalValue::InternalLinkage);
  // CoroSplit makes further copies of some ramps, and the walk does not come to
  // a resume function that nothing refers to.
  for (Function &F : M) {
    for (AwaitTag &Tag : AwaitTag::findAll(F))
      Tag.erase();
    eraseSlotEnds(F);
    forgetLoads(F);
  }
  eraseSlotEnds(M);
}

/// Most frames are destroyed when they have finished, and own little by then.
static void expectNoCalls(Function &Cleanup) {
  for (Instruction &I : instructions(Cleanup))
    if (auto *Call = dyn_cast<CallBase>(&I); Call && !Call->getIntrinsicID())
      Call->addFnAttr(Attribute::Cold);
}

void Fuser::afterDeadCodeIsGone(FunctionAnalysisManager &FAM) {
  for (Value *Step : StepFunctions)
    if (Step)
      mergeStepBack(cast<Function>(*Step));
  // One that calls itself mostly goes back to itself.
  for (const auto &[Info, Child] : Entries)
    if (Child.Resume && !Stack.of(*Info).CallsItself)
      predictHandBack(cast<Function>(*Child.Resume), Child.Parents);

  for (const Coroutine &Info : Table.Coroutines) {
    auto *Cleanup =
        cast_if_present<Function>(static_cast<Value *>(Info.Cleanup));
    for (Value *Part : {Info.Destroy, Info.Cleanup})
      if (Part && Stack.of(Info).IsExposed && !whyNot(cast<Function>(*Part)))
        expectNoCalls(cast<Function>(*Part));
    if (!Stack.of(Info).CallsItself || !Info.Resume)
      continue;
    auto &Resume = cast<Function>(*Info.Resume);
    ChildEntry Child = Entries.lookup(&Info);
    Function &Body = Child.Variant && !Child.IsStart
                         ? cast<Function>(*Child.Variant)
                         : Resume;
    if (!whyNot(Body) && Steps.allows(Step::LoopOnRecursion, Info.Subject))
      loopOnRecursion(Body, Resume, Cleanup, FAM);
  }
}

SmallVector<WeakVH> Fuser::resumedOften() {
  SmallVector<WeakVH> Found;
  for (const Coroutine &Info : Table.Coroutines) {
    if (!(Stack.of(Info).TakesRoom || Stack.of(Info).IsExposed) ||
        !Info.Resume || whyNot(cast<Function>(*Info.Resume)) ||
        !Steps.allows(Step::SpareRegisters, Info.Subject))
      continue;
    for (const WeakVH &Part : {Info.Resume, Entries.lookup(&Info).Variant})
      if (Part)
        Found.push_back(Part);
  }
  return Found;
}

} // namespace must_elide
