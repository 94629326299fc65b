//===- HandOver.cpp - Running a child without leaving its parent ----------===//

#include "llvm-pass/fusing/HandOver.h"
#include "llvm-pass/fusing/PrivateLoads.h"
#include "llvm-pass/fusing/Resumptions.h"
#include "llvm-pass/fusing/StackUse.h"
#include "llvm-pass/support/Functions.h"
#include "llvm/Analysis/ValueTracking.h"
#include "llvm/IR/DebugInfoMetadata.h"
#include "llvm/IR/InstIterator.h"
#include "llvm/Transforms/Utils/BasicBlockUtils.h"

using namespace llvm;

namespace must_elide {

namespace {
/// Puts tests before a resumption. Each that fails leads to the resumption.
class Tests {
public:
  explicit Tests(CallBase &Resumption);

  BranchInst &require(Value &Left, Value &Right);
  void requireState(Value &Of, Value &Resumes, std::optional<ResumeIndex> At);
  /// Tests for \p Child in \p Slot, and calls its variant.
  BranchInst &run(Value &Slot, const ChildEntry &Child);
  BasicBlock &addBlock(const Twine &Name) const {
    return *BasicBlock::Create(Builder.getContext(), Name, Tail->getParent(),
                               Tail);
  }

  IRBuilder<> Builder;
  /// The frame that is next to run, where Builder stands and at the resumption.
  Value *Target;
  PHINode *Next;

private:
  CallBase &Resumption;
  BasicBlock *Tail;
};
} // namespace

Tests::Tests(CallBase &Resumption)
    : Builder(Resumption.getContext()), Target(resumedBy(Resumption)),
      Resumption(Resumption) {
  assert(Target && "not a resumption");
  BasicBlock *Head = Resumption.getParent();
  Tail = Head->splitBasicBlock(&Resumption, "transfer");
  Head->getTerminator()->eraseFromParent();
  Next = PHINode::Create(Target->getType(), 6, "next", Tail->begin());
  setResumed(Resumption, *Next);
  Builder.SetInsertPoint(Head);
  if (DISubprogram *Scope = Head->getParent()->getSubprogram())
    Builder.SetCurrentDebugLocation(
        Resumption.getDebugLoc()
            ? Resumption.getDebugLoc().get()
            : DILocation::get(Head->getContext(), 0, 0, Scope));
}

// Each test has a block of its own: the next may read only if it passes.
BranchInst &Tests::require(Value &Left, Value &Right) {
  BasicBlock &Passed = addBlock("fused");
  Next->addIncoming(Target, Builder.GetInsertBlock());
  BranchInst &Test =
      *Builder.CreateCondBr(Builder.CreateICmpEQ(&Left, &Right), &Passed, Tail);
  Builder.SetInsertPoint(&Passed);
  return Test;
}

void Tests::requireState(Value &Of, Value &Resumes,
                         std::optional<ResumeIndex> At) {
  auto RequirePrivate = [&](LoadInst &Read, Value &Expected) {
    markPrivate(Read);
    require(Read, Expected);
  };
  RequirePrivate(*Builder.CreateLoad(Resumes.getType(), &Of), Resumes);
  if (At)
    RequirePrivate(*At->Field.load(Builder, Of),
                   *ConstantInt::get(At->Field.Type, At->Value));
}

BranchInst &Tests::run(Value &Slot, const ChildEntry &Child) {
  assert(Child.Resume && Child.Variant &&
         hasVariantType(cast<Function>(*Child.Variant)) &&
         "the child has no step or start function");
  assert((Child.IsStart || !Child.First) &&
         "a step function finds its own resume point");
  BranchInst &Guard = require(*Target, Slot);
  requireState(Slot, *Child.Resume, Child.First);

  auto &Variant = cast<Function>(*Child.Variant);
  CallBase *Call = nullptr;
  if (auto *Invoke = dyn_cast<InvokeInst>(&Resumption)) {
    for (PHINode &Phi : Invoke->getUnwindDest()->phis())
      Phi.addIncoming(Phi.getIncomingValueForBlock(Tail),
                      Builder.GetInsertBlock());
    BasicBlock &Returned = addBlock("fused");
    Call = Builder.CreateInvoke(&Variant, &Returned, Invoke->getUnwindDest(),
                                {&Slot}, funcletOf(Resumption));
    Builder.SetInsertPoint(&Returned);
  } else {
    Call = Builder.CreateCall(&Variant, &Slot, funcletOf(Resumption));
  }
  Call->setCallingConv(Variant.getCallingConv());
  Target = Call;
  return Guard;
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
  BasicBlock &ResumePoint = resumePoint(Index);
  Value &Frame = *Resume.getArg(0);
  Tests Before(Transfer);
  IRBuilder<> &Builder = Before.Builder;
  HandOver H{};
  H.Next = Before.Next;
  H.Guard = &Before.run(Slot, Child);
  H.RunsChild = cast<CallInst>(Before.Target);

  BasicBlock &Suspends = Before.addBlock("suspend");
  BasicBlock &Continues = Before.addBlock("fused");
  Builder.CreateCondBr(Builder.CreateIsNull(H.RunsChild), &Suspends,
                       &Continues);
  Builder.SetInsertPoint(&Suspends);
  Builder.CreateRetVoid();
  Builder.SetInsertPoint(&Continues);
  Before.require(*H.RunsChild, Frame);
  Before.requireState(Frame, Resume,
                      Entry ? std::optional(ResumeIndex{Entry->Index, Index})
                            : std::nullopt);
  H.Back = Builder.CreateBr(&ResumePoint);
  return H;
}

BranchInst &fuseResumption(CallBase &Resumption, Value &Slot,
                           const ChildEntry &Child) {
  assert(!Resumption.isMustTailCall() && "nothing comes after a transfer");
  auto *Invoke = dyn_cast<InvokeInst>(&Resumption);
  BasicBlock *After =
      Invoke ? SplitBlockPredecessors(Invoke->getNormalDest(),
                                      Invoke->getParent(), ".resumed")
             : Resumption.getParent()->splitBasicBlock(Resumption.getNextNode(),
                                                       "resumed");
  Tests Before(Resumption);
  BranchInst &Guard = Before.run(Slot, Child);
  IRBuilder<> &Builder = Before.Builder;
  Before.Next->addIncoming(Before.Target, Builder.GetInsertBlock());
  Builder.CreateCondBr(Builder.CreateIsNull(Before.Target), After,
                       Before.Next->getParent());
  return Guard;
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
