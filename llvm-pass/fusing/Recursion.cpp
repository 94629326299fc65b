//===- Recursion.cpp - A coroutine that awaits itself ---------------------===//

#include "llvm-pass/fusing/Recursion.h"
#include "llvm-pass/fusing/FrameFields.h"
#include "llvm-pass/fusing/Inlining.h"
#include "llvm-pass/fusing/Neighbours.h"
#include "llvm-pass/fusing/ResumeFunction.h"
#include "llvm-pass/fusing/StackUse.h"
#include "llvm-pass/support/Functions.h"
#include "llvm/ADT/SCCIterator.h"
#include "llvm/IR/CFG.h"
#include "llvm/IR/MDBuilder.h"
#include "llvm/Transforms/InstCombine/InstCombine.h"
#include "llvm/Transforms/Scalar/GVN.h"
#include "llvm/Transforms/Scalar/JumpThreading.h"
#include "llvm/Transforms/Scalar/SimplifyCFG.h"
#include "llvm/Transforms/Utils/CallPromotionUtils.h"

using namespace llvm;

namespace must_elide {

/// How many calls are taken to destroy a frame of the coroutine's own.
static constexpr size_t MaxGuesses = 4;

/// Whether \p Call goes to the function at \p Offset in the frame that it
/// passes.
static bool callsThroughHeader(CallBase &Call, int64_t Offset) {
  auto *Address = dyn_cast<LoadInst>(Call.getCalledOperand());
  return Address && Call.arg_size() == 1 &&
         offsetInFrame(*Address->getPointerOperand(), *Call.getArgOperand(0),
                       Call.getDataLayout()) == Offset;
}

static void inlineCleanups(Function &Body, Function &Cleanup,
                           FunctionAnalysisManager &FAM) {
  SmallVector<CallBase *> Destroys;
  for (BasicBlock *BB : usualBlocks(Body))
    for (Instruction &I : *BB)
      if (auto *Call = dyn_cast<CallBase>(&I);
          Call && !Call->isMustTailCall() &&
          Call->getCallingConv() == Cleanup.getCallingConv() &&
          callsThroughHeader(*Call, Body.getDataLayout().getPointerSize()) &&
          isLegalToPromote(*Call, &Cleanup))
        Destroys.push_back(Call);
  if (Destroys.size() > MaxGuesses)
    return;
  MDNode *Weights = MDBuilder(Body.getContext()).createLikelyBranchWeights();
  for (CallBase *Call : Destroys)
    inlineAfterSplit(promoteCallWithIfThenElse(*Call, &Cleanup, Weights),
                     inlineLimit(Body), FAM);
}

/// The instructions with which \p Body hands over, each with the next frame as
/// its first operand.
static SmallVector<Instruction *> findHandOvers(Function &Body) {
  SmallVector<Instruction *> Found;
  for (BasicBlock &BB : Body) {
    auto *Return = dyn_cast<ReturnInst>(BB.getTerminator());
    if (CallInst *Tail = BB.getTerminatingMustTailCall()) {
      if (callsThroughHeader(*Tail, 0))
        Found.push_back(Tail);
    } else if (Return && Return->getReturnValue()) {
      Found.push_back(Return);
    }
  }
  return Found;
}

void loopOnRecursion(Function &Body, Function &Resume, Function *Cleanup,
                     FunctionAnalysisManager &FAM) {
  if (Body.hasOptSize() || !localBytes(Body) ||
      Body.callsFunctionThatReturnsTwice() || findHandOvers(Body).empty())
    return;
  bool HasLoops = false;
  for (auto SCC = scc_begin(&Body); !SCC.isAtEnd(); ++SCC)
    HasLoops |= SCC.hasCycle();
  if (Cleanup && !HasLoops)
    inlineCleanups(Body, *Cleanup, FAM);

  Argument *First = Body.getArg(0);
  BasicBlock &Again = splitOffEntry(Body);
  PHINode *Frame = PHINode::Create(First->getType(), 4, "frame", Again.begin());
  First->replaceAllUsesWith(Frame);
  Frame->addIncoming(First, &Body.getEntryBlock());

  MDNode *Weights = MDBuilder(Body.getContext()).createBranchWeights(16, 1);
  for (Instruction *Exit : findHandOvers(Body)) {
    Value *Next = Exit->getOperand(0);
    BasicBlock *Head = Exit->getParent();
    BasicBlock *Leaves = Head->splitBasicBlock(Exit);
    Head->getTerminator()->eraseFromParent();
    IRBuilder<> Builder(Head);
    Value *Resumes = nullptr;
    if (auto *Tail = dyn_cast<CallInst>(Exit)) {
      Resumes = Tail->getCalledOperand();
    } else {
      auto *Reads = BasicBlock::Create(Body.getContext(), "", &Body, Leaves);
      Builder.CreateCondBr(Builder.CreateIsNotNull(Next), Reads, Leaves);
      Builder.SetInsertPoint(Reads);
      Resumes = Builder.CreateLoad(Resume.getType(), Next);
    }
    Frame->addIncoming(Next, Builder.GetInsertBlock());
    Builder.CreateCondBr(Builder.CreateICmpEQ(Resumes, &Resume), &Again, Leaves,
                         Weights);
  }
  guessNeighbours(*Frame, Resume, /*CopySwitch=*/!HasLoops);

  FunctionPassManager Passes;
  Passes.addPass(InstCombinePass());
  Passes.addPass(JumpThreadingPass());
  Passes.addPass(GVNPass());
  Passes.addPass(SimplifyCFGPass());
  FAM.invalidate(Body, PreservedAnalyses::none());
  Passes.run(Body, FAM);
  keepRoundsInOrder(Body, Resume);
}

} // namespace must_elide
