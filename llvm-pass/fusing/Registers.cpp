//===- Registers.cpp - Saving fewer registers on each resumption ----------===//

#include "llvm-pass/fusing/Registers.h"
#include "llvm-pass/support/Calls.h"
#include "llvm-pass/support/Compat.h"
#include "llvm-pass/support/Functions.h"
#include "llvm/IR/CFG.h"
#include "llvm/IR/InstIterator.h"
#include "llvm/Transforms/Utils/BasicBlockUtils.h"
#include "llvm/Transforms/Utils/Local.h"

using namespace llvm;

namespace must_elide {

/// Beyond these, saved registers are a small part of what a function costs.
static constexpr unsigned MaxInstructions = 400;
static constexpr size_t MaxSpills = 4;

static bool isFieldAddress(const Value &V) {
  const auto *Address = dyn_cast<GetElementPtrInst>(&V);
  return Address && Address->hasAllConstantIndices() &&
         isa<Argument, PHINode>(Address->getPointerOperand());
}

static void sinkAddress(Instruction &Address) {
  for (Use &U : make_early_inc_range(Address.uses())) {
    auto *User = cast<Instruction>(U.getUser());
    if (User->getParent() == Address.getParent() || isa<PHINode>(User) ||
        User->isEHPad())
      continue;
    Instruction *Copy = Address.clone();
    Copy->insertInto(User->getParent(), User->getIterator());
    U.set(Copy);
  }
  if (Address.use_empty() && !Address.isUsedByMetadata())
    Address.eraseFromParent();
}

void sinkAddresses(Function &F) {
  SmallVector<Instruction *> Addresses;
  for (Instruction &I : instructions(F))
    if (isFieldAddress(I))
      Addresses.push_back(&I);
  for (Instruction *Address : Addresses)
    sinkAddress(*Address);
}

static bool isRealCall(const Instruction &I) {
  const auto *Call = dyn_cast<CallBase>(&I);
  return Call && !Call->getIntrinsicID() && !Call->isInlineAsm();
}

static bool isLiveAcrossCall(Instruction &Defined) {
  SmallSetVector<BasicBlock *, 8> LiveOut;
  auto FindsCall = [&](BasicBlock &BB, BasicBlock::iterator End) {
    for (Instruction &I : reverse(make_range(BB.begin(), End)))
      if (&I == &Defined || isRealCall(I))
        return &I != &Defined;
    LiveOut.insert(pred_begin(&BB), pred_end(&BB));
    return false;
  };
  for (Use &U : Defined.uses()) {
    auto *User = cast<Instruction>(U.getUser());
    if (auto *Phi = dyn_cast<PHINode>(User))
      LiveOut.insert(Phi->getIncomingBlock(U));
    else if (FindsCall(*User->getParent(), User->getIterator()))
      return true;
  }
  for (size_t Next = 0; Next != LiveOut.size(); ++Next)
    if (FindsCall(*LiveOut[Next], LiveOut[Next]->end()))
      return true;
  return false;
}

/// The blocks that run only when an exception is thrown.
static SmallPtrSet<BasicBlock *, 32> findColdBlocks(Function &F) {
  SmallSetVector<BasicBlock *, 32> Usual = usualBlocks(F), Returning;
  for (BasicBlock *BB : Usual)
    if (isa<ReturnInst>(BB->getTerminator()))
      Returning.insert(BB);
  for (size_t Next = 0; Next != Returning.size(); ++Next)
    for (BasicBlock *Before : predecessors(Returning[Next]))
      if (Usual.contains(Before))
        Returning.insert(Before);
  SmallPtrSet<BasicBlock *, 32> Cold;
  for (BasicBlock &BB : F)
    if (!Returning.contains(&BB))
      Cold.insert(&BB);
  return Cold;
}

/// The code generator would keep an address from one call for the next.
static void recomputeArguments(CallBase &Call) {
  IRBuilder<> Builder(&Call);
  for (Use &Argument : Call.args()) {
    if (!isFieldAddress(*Argument))
      continue;
    Instruction *Copy = cast<Instruction>(Argument)->clone();
    Copy->setOperand(0, createOpaqueCopy(Builder, *Copy->getOperand(0)));
    Value *Old = Argument;
    Argument.set(Builder.Insert(Copy));
    RecursivelyDeleteTriviallyDeadInstructions(Old);
  }
}

static void spill(Instruction &Defined) {
  assert(Defined.getType()->isSized() && !isa<CallBrInst>(Defined) &&
         "the value cannot be stored just after its definition");
  // The load for a phi comes at the end of a block, which must not be a call:
  // that may be what defines the value. So split the edge, critical or not.
  for (Use &U : Defined.uses())
    if (auto *Phi = dyn_cast<PHINode>(U.getUser());
        Phi && !Phi->getParent()->isEHPad())
      if (auto *Invoke =
              dyn_cast<InvokeInst>(Phi->getIncomingBlock(U)->getTerminator()))
        SplitKnownCriticalEdge(Invoke, 0);
  DemoteRegToStack(Defined);
}

static void spillInHandlers(Function &F) {
  SmallPtrSet<BasicBlock *, 32> Cold = findColdBlocks(F);
  SmallVector<Instruction *> Spills;
  SmallVector<CallBase *> ColdCalls;
  for (Instruction &I : instructions(F)) {
    bool IsCold = Cold.contains(I.getParent());
    if (I.getType()->isTokenTy() || (IsCold && isa<CallBrInst>(I)))
      return;
    if (IsCold && isRealCall(I))
      ColdCalls.push_back(cast<CallBase>(&I));
    if (isa<AllocaInst>(I) || (IsCold && isFieldAddress(I)) ||
        !isLiveAcrossCall(I))
      continue;
    if (!IsCold || Spills.size() == MaxSpills)
      return;
    Spills.push_back(&I);
  }
  for (Instruction *Spilled : Spills)
    spill(*Spilled);
  for (CallBase *Call : ColdCalls)
    recomputeArguments(*Call);
}

void spareSavedRegisters(Function &Resume) {
  assert(!Resume.isPresplitCoroutine() && "a spill would go to the frame");
  sinkAddresses(Resume);
  // Other processors save several registers with one instruction.
  if (targetOf(*Resume.getParent()).getArch() == Triple::x86_64 &&
      !Resume.hasOptSize() && Resume.getInstructionCount() <= MaxInstructions)
    spillInHandlers(Resume);
}

} // namespace must_elide
