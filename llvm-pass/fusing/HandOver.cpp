//===- HandOver.cpp - Running a child without leaving its parent ----------===//

#include "llvm-pass/fusing/HandOver.h"
#include "llvm-pass/fusing/PrivateLoads.h"
#include "llvm-pass/fusing/StackUse.h"
#include "llvm/Analysis/ValueTracking.h"
#include "llvm/IR/DebugInfoMetadata.h"
#include "llvm/IR/InstIterator.h"

using namespace llvm;

namespace must_elide {

void HandOver::disable() const {
  Guard->setCondition(ConstantInt::getFalse(Guard->getContext()));
}

BasicBlock &HandOverFuser::resumePoint(uint64_t Index) {
  if (Entry)
    return *Entry->resumePoint(Index);
  if (!Restart)
    Restart = &splitOffEntry(Resume);
  return *Restart;
}

HandOver HandOverFuser::fuse(CallInst &Transfer, uint64_t Index, Value &Slot,
                             const ChildEntry &Child) {
  assert(Transfer.getFunction() == &Resume &&
         transferIn(*Transfer.getParent()) == &Transfer &&
         "not a transfer of this resume function");
  assert(canJumpTo(Index) && "the coroutine has no such resume point");
  assert(localBytes(Resume) && "a jump would not release a dynamic alloca");
  assert(Child.Resume && Child.Variant &&
         hasVariantType(cast<Function>(*Child.Variant)) &&
         "the child has no step or start function");
  assert((Child.IsStart || !Child.First) &&
         "a step function finds its own resume point");
  BasicBlock &ResumePoint = resumePoint(Index);
  LLVMContext &Context = Resume.getContext();
  Value &Frame = *Resume.getArg(0);
  Value *Target = Transfer.getArgOperand(0);
  auto *Address = cast<CallBase>(Transfer.getCalledOperand());

  BasicBlock *Head = Transfer.getParent();
  BasicBlock *Tail = Head->splitBasicBlock(Address, "transfer");
  Head->getTerminator()->eraseFromParent();
  PHINode *Next = PHINode::Create(Frame.getType(), 6, "next", Tail->begin());
  Address->setArgOperand(0, Next);
  Transfer.setArgOperand(0, Next);

  IRBuilder<> Builder(Head);
  if (DISubprogram *Scope = Resume.getSubprogram())
    Builder.SetCurrentDebugLocation(
        Transfer.getDebugLoc() ? Transfer.getDebugLoc().get()
                               : DILocation::get(Context, 0, 0, Scope));
  // Each test has a block of its own: the next may read only if it passes.
  auto Require = [&](Value *Left, Value *Right) {
    auto *Passed = BasicBlock::Create(Context, "fused", &Resume, Tail);
    Next->addIncoming(Target, Builder.GetInsertBlock());
    BranchInst *Test =
        Builder.CreateCondBr(Builder.CreateICmpEQ(Left, Right), Passed, Tail);
    Builder.SetInsertPoint(Passed);
    return Test;
  };
  auto RequirePrivate = [&](LoadInst *Read, Value *Expected) {
    markPrivate(*Read);
    Require(Read, Expected);
  };
  auto RequireState = [&](Value &Of, Value *Resumes,
                          std::optional<ResumeIndex> At) {
    RequirePrivate(Builder.CreateLoad(Resumes->getType(), &Of), Resumes);
    if (At)
      RequirePrivate(At->Field.load(Builder, Of),
                     ConstantInt::get(At->Field.Type, At->Value));
  };

  HandOver H{};
  H.Next = Next;
  H.Guard = Require(Target, &Slot);
  RequireState(Slot, Child.Resume, Child.First);

  auto &Variant = cast<Function>(*Child.Variant);
  H.RunsChild = Builder.CreateCall(&Variant, &Slot);
  H.RunsChild->setCallingConv(Variant.getCallingConv());
  Target = H.RunsChild;

  auto *Suspends = BasicBlock::Create(Context, "suspend", &Resume, Tail);
  auto *Continues = BasicBlock::Create(Context, "fused", &Resume, Tail);
  Builder.CreateCondBr(Builder.CreateIsNull(Target), Suspends, Continues);
  Builder.SetInsertPoint(Suspends);
  Builder.CreateRetVoid();
  Builder.SetInsertPoint(Continues);
  Require(Target, &Frame);
  RequireState(Frame, &Resume,
               Entry ? std::optional(ResumeIndex{Entry->Index, Index})
                     : std::nullopt);
  H.Back = Builder.CreateBr(&ResumePoint);
  return H;
}

NoEarlyReads::NoEarlyReads(Function &Resume)
    : Resume(Resume), FrameBytes(Resume.getParamDereferenceableBytes(0)) {
  Resume.removeParamAttr(0, Attribute::Dereferenceable);
}

NoEarlyReads::~NoEarlyReads() {
  assert(!Resume.getParamDereferenceableBytes(0) &&
         "reads of the frame may have moved above the test for it");
  Resume.addDereferenceableParamAttr(0, FrameBytes);
  for (Instruction &I : instructions(Resume))
    if (auto *Test = dyn_cast<ICmpInst>(&I);
        Test && isa<Function>(Test->getOperand(1)))
      if (auto *Read = dyn_cast<LoadInst>(Test->getOperand(0));
          Read &&
          getUnderlyingObject(Read->getPointerOperand()) == Resume.getArg(0))
        Read->setVolatile(true);
}

} // namespace must_elide
