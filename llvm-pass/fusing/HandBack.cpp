//===- HandBack.cpp - The transfer from a child that has really suspended -===//

#include "llvm-pass/fusing/HandBack.h"
#include "llvm-pass/fusing/ResumeFunction.h"
#include "llvm/IR/IRBuilder.h"
#include "llvm/IR/MDBuilder.h"
#include "llvm/Transforms/Utils/CallPromotionUtils.h"

using namespace llvm;

namespace must_elide {

static constexpr size_t MaxParents = 2;

static void predict(CallInst &Transfer, Function &Parent, int64_t Offset) {
  assert(Transfer.isMustTailCall() && "the guess must not take machine stack");
  Value *Next = Transfer.getArgOperand(0);
  CallBase &Direct = promoteCallWithIfThenElse(
      Transfer, &Parent,
      MDBuilder(Parent.getContext()).createBranchWeights(4, 1));
  Direct.setIsNoInline();

  auto &Test = cast<BranchInst>(
      *Direct.getParent()->getSinglePredecessor()->getTerminator());
  IRBuilder<> Builder(&Test);
  Value *Frame = Transfer.getFunction()->getArg(0);
  Value *Guess = Builder.CreatePtrAdd(
      Frame,
      ConstantInt::getSigned(
          Parent.getDataLayout().getIndexType(Frame->getType()), -Offset));
  Test.setCondition(Builder.CreateAnd(Test.getCondition(),
                                      Builder.CreateICmpEQ(Next, Guess)));
  Direct.setArgOperand(0, Guess);
}

/// A transfer to the function's own child is no hand-back.
static bool mayHandBack(const CallInst &Tail) {
  return Tail.isIndirectCall() &&
         Tail.getArgOperand(0)->stripInBoundsConstantOffsets() !=
             Tail.getFunction()->getArg(0);
}

void predictHandBack(Function &Resume, ArrayRef<KnownParent> Parents) {
  assert(hasResumeType(Resume) && "only a resume function hands back");
  if (Resume.hasOptSize() || Parents.size() > MaxParents)
    return;
  SmallVector<CallInst *> Transfers;
  for (BasicBlock &BB : Resume)
    if (CallInst *Tail = BB.getTerminatingMustTailCall();
        Tail && mayHandBack(*Tail))
      Transfers.push_back(Tail);
  for (CallInst *Transfer : Transfers)
    for (const auto &[Handle, Offset] : Parents)
      // The linker may discard a comdat.
      if (auto *Parent =
              cast_if_present<Function>(static_cast<Value *>(Handle));
          Parent && !Parent->hasComdat() && isLegalToPromote(*Transfer, Parent))
        predict(*Transfer, *Parent, Offset);
}

} // namespace must_elide
