//===- DirectCalls.cpp - Resuming and destroying a known coroutine --------===//

#include "llvm-pass/fusing/DirectCalls.h"
#include "llvm-pass/fusing/Inlining.h"
#include "llvm-pass/fusing/ResumeFunction.h"
#include "llvm-pass/support/CoroIntrinsics.h"
#include "llvm/ADT/SetVector.h"
#include "llvm/Analysis/ValueTracking.h"
#include "llvm/IR/Module.h"
#include "llvm/IR/ValueHandle.h"
#include "llvm/Transforms/Scalar/EarlyCSE.h"
#include "llvm/Transforms/Scalar/SROA.h"
#include "llvm/Transforms/Scalar/SimplifyCFG.h"

using namespace llvm;

namespace must_elide {

static constexpr StringLiteral OccupantKind = "must_elide.occupant";

/// Each round can uncover the slot that the last one's coroutine refers to, as
/// in a pipeline of generators.
static constexpr unsigned MaxRounds = 12;

/// Each inlined call can uncover several more, so they need a bound in all.
static constexpr size_t InlinesPerSlot = 12;

void setOccupant(AllocaInst &Slot, Function &Resume, Function &Cleanup) {
  assert(hasResumeType(Resume) && hasResumeType(Cleanup) &&
         "the occupant's functions do not take a frame");
  Slot.setMetadata(OccupantKind, MDNode::get(Slot.getContext(),
                                             {ValueAsMetadata::get(&Resume),
                                              ValueAsMetadata::get(&Cleanup)}));
}

/// The occupant's resume function or its cleanup, if \p V is a slot with one.
static Function *partOfOccupant(const Value &V, bool Resume) {
  const auto *Slot = dyn_cast<AllocaInst>(&V);
  const MDNode *Node = Slot ? Slot->getMetadata(OccupantKind) : nullptr;
  if (!Node || Node->getNumOperands() < 2)
    return nullptr;
  auto *F =
      mdconst::dyn_extract_or_null<Function>(Node->getOperand(Resume ? 0 : 1));
  return F && F->arg_size() == 1 && F->getArg(0)->getType() == V.getType()
             ? F
             : nullptr;
}

static SmallVector<AllocaInst *> occupiedSlots(Function &F) {
  SmallVector<AllocaInst *> Slots;
  for (Instruction &I : F.getEntryBlock())
    if (isa<AllocaInst>(I) && I.hasMetadata(OccupantKind))
      Slots.push_back(cast<AllocaInst>(&I));
  return Slots;
}

/// The slots, and the variables that lead to them: tasks and awaiters.
static SmallSetVector<Value *, 16> slotsAndOwners(Function &F) {
  SmallSetVector<Value *, 16> Found;
  for (AllocaInst *Slot : occupiedSlots(F))
    Found.insert(Slot);
  for (size_t Next = 0; Next != Found.size(); ++Next) {
    Value *Pointer = Found[Next];
    for (User *U : Pointer->users()) {
      if (isa<GetElementPtrInst>(U))
        Found.insert(U);
      if (auto *Store = dyn_cast<StoreInst>(U))
        if (Value *Into = getUnderlyingObject(Store->getPointerOperand());
            Store->getValueOperand() == Pointer && isa<AllocaInst>(Into))
          Found.insert(Into);
    }
  }
  return Found;
}

static void forwardHandles(Function &F, FunctionAnalysisManager &FAM) {
  FAM.invalidate(F, PreservedAnalyses::none());
  FunctionPassManager Passes;
  Passes.addPass(SROAPass(SROAOptions::ModifyCFG));
  Passes.addPass(EarlyCSEPass(/*UseMemorySSA=*/true));
  Passes.addPass(SimplifyCFGPass());
  Passes.run(F, FAM);
}

static bool callDirectly(Function &F) {
  bool Changed = false;
  for (CallBase *Address : findIntrinsics(F, Intrinsic::coro_subfn_addr)) {
    auto *Which = dyn_cast<ConstantInt>(Address->getArgOperand(1));
    if (!Which)
      continue;
    bool Resumes = Which->isZero();
    Function *Part = partOfOccupant(*Address->getArgOperand(0), Resumes);
    if (!Part)
      continue;
    for (User *U : Address->users())
      if (auto *Call = dyn_cast<CallBase>(U);
          Call && !Resumes && F.isPresplitCoroutine())
        Call->setIsNoInline();
    Address->replaceAllUsesWith(Part);
    Address->eraseFromParent();
    Changed = true;
  }
  return Changed;
}

/// Inlines what takes the address of a slot or of its owner, which the inliner
/// may have left on a cold path, or could not yet see.
static bool inlineUsers(Function &F, size_t &InlinesLeft,
                        FunctionAnalysisManager &FAM) {
  SmallSetVector<CallBase *, 8> Calls;
  for (Value *Pointer : slotsAndOwners(F))
    for (User *U : Pointer->users())
      if (auto *Call = dyn_cast<CallBase>(U); Call && !Call->isNoInline())
        Calls.insert(Call);

  size_t Before = InlinesLeft;
  // Inlining may delete other calls.
  for (Value *Call : SmallVector<WeakVH>(Calls.begin(), Calls.end()))
    if (Call && InlinesLeft &&
        inlineBeforeSplit(cast<CallBase>(*Call), inlineLimit(F), FAM))
      --InlinesLeft;
  return InlinesLeft != Before;
}

PreservedAnalyses DirectCallsPass::run(Function &F,
                                       FunctionAnalysisManager &FAM) {
  size_t InlinesLeft = InlinesPerSlot * occupiedSlots(F).size();
  if (!InlinesLeft)
    return PreservedAnalyses::all();
  for (unsigned Round = 0; Round != MaxRounds; ++Round) {
    forwardHandles(F, FAM);
    bool Changed = callDirectly(F);
    if (!inlineUsers(F, InlinesLeft, FAM) && !Changed)
      break;
  }
  for (AllocaInst *Slot : occupiedSlots(F))
    Slot->setMetadata(OccupantKind, nullptr);
  return PreservedAnalyses::none();
}

} // namespace must_elide
