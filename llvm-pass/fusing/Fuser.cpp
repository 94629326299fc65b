//===- Fuser.cpp - Removing the hand-over between a parent and its child --===//

#include "llvm-pass/fusing/Fuser.h"
#include "llvm-pass/fusing/Awaiters.h"
#include "llvm-pass/fusing/FuseAwaits.h"
#include "llvm-pass/fusing/Inlining.h"
#include "llvm-pass/fusing/PrivateLoads.h"
#include "llvm-pass/fusing/Recursion.h"
#include "llvm-pass/fusing/SlotEnds.h"
#include "llvm-pass/fusing/WaitPaths.h"
#include "llvm-pass/support/CoroIntrinsics.h"
#include "llvm-pass/support/Functions.h"
#include "llvm/ADT/SetVector.h"
#include "llvm/IR/CFG.h"
#include "llvm/IR/InstIterator.h"
#include "llvm/IR/MDBuilder.h"
#include "llvm/IR/Module.h"
#include "llvm/Transforms/Utils/Local.h"

using namespace llvm;

namespace must_elide {

std::optional<Fusion> Fuser::whyNot(const Function &F) const {
  if (!Table.Fuse)
    return Fusion::Disabled;
  if (!Optimize || F.hasOptNone())
    return Fusion::NotOptimizing;
  return std::nullopt;
}

void Fuser::report(Function &F, const Slot &Info, Fusion Outcome) {
  if (!Info.IsSilent)
    Report.fusion(F, Info.Site, describe(Outcome));
}

unsigned Fuser::startLimit(const Coroutine &Child) const {
  return SlotsOf.lookup(Child.Ramp) > 1 ? SharedStartLimit : StartLimit;
}

Fuser::Fuser(Module &M, SlotTable &Table, const Stacker &Stack,
             Reporter &Report, bool Optimize)
    : Table(Table), Stack(Stack), Steps(Table.Steps), Report(Report),
      Optimize(Optimize) {
  tagAwaits(M);
}

/// Whether \p Coroutine can come to its end with no suspension on the way.
static bool mayFinishInRamp(Function &Coroutine) {
  CallBase *Begin = CoroProtocol::find(Coroutine).Begin;
  SmallSetVector<BasicBlock *, 32> Blocks;
  if (Begin)
    Blocks.insert(Begin->getParent());
  for (size_t Next = 0; Next != Blocks.size(); ++Next) {
    auto Stop = find_if(*Blocks[Next], [](const Instruction &I) {
      return isIntrinsic(&I, Intrinsic::coro_suspend) ||
             isIntrinsic(&I, Intrinsic::coro_end);
    });
    if (Stop == Blocks[Next]->end()) {
      for (BasicBlock *After : successors(Blocks[Next]))
        if (!After->isEHPad())
          Blocks.insert(After);
    } else if (isIntrinsic(&*Stop, Intrinsic::coro_end) ||
               isFinalSuspend(cast<CallBase>(*Stop))) {
      return true;
    }
  }
  return false;
}

void Fuser::beforeSplit(Function &F, const Coroutine &Info,
                        FunctionAnalysisManager &FAM) {
  if (whyNot(F))
    return;
  if (mayFinishInRamp(F))
    Eager.insert(&Info);
  SmallVector<AwaitTag, 4> Tags = AwaitTag::findAll(F);
  bool IsInStream =
      Streamed.contains(Info.Ramp) || any_of(Tags, [&](const AwaitTag &Tag) {
        return Streams.contains(&slotFor(Tag));
      });
  if ((Stack.of(Info).TakesRoom || IsInStream) &&
      Steps.allows(Step::ReadAwaitersFirst, Info.Subject))
    readAwaitersFirst(F, FAM);
  noteWrittenLoads(F);
  SmallPtrSet<Value *, 8> Seen;
  for (AwaitTag &Tag : Tags)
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

/// The calls that makeCallsDirect has made `noinline`.
static SmallVector<CallBase *> keptCleanups(Function &Part) {
  SmallVector<CallBase *> Calls;
  for (Instruction &I : instructions(Part))
    if (auto *Call = dyn_cast<CallBase>(&I);
        Call && Call->getAttributes().hasFnAttr(Attribute::NoInline) &&
        calleeName(*Call).ends_with(".cleanup"))
      Calls.push_back(Call);
  return Calls;
}

/// A coroutine that is destroyed with a child in it has not finished, as most
/// have.
static void markCancellationCold(Function &Destroy) {
  for (CallBase *Call : keptCleanups(Destroy))
    Call->addFnAttr(Attribute::Cold);
}

/// A slot that no suspension crosses stays on the stack, where LLVM's inliner
/// and SROA see to it.
static void releaseLocalCleanups(Function &Part) {
  for (CallBase *Call : keptCleanups(Part))
    if (isa<AllocaInst>(Call->getArgOperand(0)))
      Call->removeFnAttr(Attribute::NoInline);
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

void Fuser::afterSplit(Function &Ramp, Coroutine &Info,
                       FunctionAnalysisManager &FAM) {
  assert(!Ramp.isPresplitCoroutine() && "no suspension may be removed yet");
  if (whyNot(Ramp))
    return;
  DenseSet<unsigned> InResume;
  if (auto *Resume =
          cast_if_present<Function>(static_cast<Value *>(Info.Resume))) {
    markAddedLoads(*Resume);
    releaseLocalCleanups(*Resume);
    std::optional<Dispatch> Entry = Dispatch::find(*Resume);
    for (AwaitTag &Tag : AwaitTag::findAll(*Resume)) {
      InResume.insert(Tag.id());
      bool HasIndex = Tag.findIndex(Entry);
      if (Tag.kind() != AwaitTag::Transfers ||
          (HasIndex && (Tag.moveToTransfer() ||
                        Eager.contains(slotFor(Tag).Callee->Occupant))))
        continue;
      report(*Resume, slotFor(Tag), Fusion::NoTailCall);
      Tag.erase();
    }
    FirstIndex[&Info] = Entry ? findFirstIndex(Ramp, *Entry) : std::nullopt;
    Table.Waiting.add(*Resume, {Task::Fuse, nullptr, &Info});
  }

  for (Value *Handle : {Info.Destroy, Info.Cleanup}) {
    auto *Part = cast_if_present<Function>(Handle);
    if (!Part)
      continue;
    for (AwaitTag &Tag : AwaitTag::findAll(*Part))
      Tag.erase();
    eraseSlotEnds(*Part);
    markAddedLoads(*Part);
    markCancellationCold(*Part);
    if (Stack.of(Info).IsExposed)
      expectFinished(*Part);
  }

  // CoroSplit has left the whole body in the ramp, behind constant branches.
  removeUnreachableBlocks(Ramp);
  releaseLocalCleanups(Ramp);
  // No load of a ramp is private: it also loads the objects that it copies into
  // the frame.
  AwaitFuser Awaits(*this, Ramp, Info, FAM);
  Awaits.fuse(InResume);
  if (Awaits.hasFused() ||
      (Info.Ramp && Eager.contains(&Info) && !Ramp.hasOptSize() &&
       Steps.allows(Step::PrepareChild, Info.Subject)))
    Awaits.optimize(Ramp);
  Awaits.finish();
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
    forgetWaitPaths(F);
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
    if (!(Stack.of(Info).TakesRoom || Stack.of(Info).IsExposed ||
          Entries.count(&Info)) ||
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
