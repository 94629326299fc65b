//===- HandOver.cpp - Running a child without leaving its parent ----------===//

#include "llvm-pass/fusing/HandOver.h"
#include "llvm-pass/fusing/FrameFields.h"
#include "llvm-pass/fusing/SlotEnds.h"
#include "llvm/ADT/SetVector.h"
#include "llvm/IR/DebugInfoMetadata.h"
#include "llvm/IR/MDBuilder.h"
#include "llvm/Transforms/Utils/BasicBlockUtils.h"
#include "llvm/Transforms/Utils/Cloning.h"
#include "llvm/Transforms/Utils/SSAUpdater.h"

using namespace llvm;

namespace must_elide {

/// The most instructions that copyResumePoint copies.
static constexpr size_t CopyLimit = 100;

void HandOver::disable() const {
  Guard->setCondition(ConstantInt::getFalse(Guard->getContext()));
}

HandOver fuseHandOver(CallInst &Transfer, const Dispatch &Parent,
                      uint64_t Index, Value &Slot, const ChildEntry &Child) {
  Function &Resume = *Transfer.getFunction();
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
  auto RequireResume = [&](Value &Of, Value *Expected) {
    Require(Builder.CreateLoad(Expected->getType(), &Of), Expected);
  };
  auto RequireIndex = [&](Value &Of, const IndexField &Field, uint64_t Value) {
    Require(Field.load(Builder, Of), ConstantInt::get(Field.Type, Value));
  };

  HandOver H{};
  H.Guard = Require(Target, &Slot);
  RequireResume(Slot, Child.Resume);
  if (Child.Start)
    RequireIndex(Slot, Child.Start->second, Child.Start->first);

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
  RequireResume(Frame, &Resume);
  RequireIndex(Frame, Parent.Index, Index);
  H.Back = Builder.CreateBr(Parent.resumePoint(Index));
  return H;
}

using BlockSet = SmallSetVector<BasicBlock *, 16>;

/// Whether \p BB only leads to an exception or to the end of the program.
static bool isDeadEnd(BasicBlock &BB) {
  auto *Invoke = dyn_cast<InvokeInst>(BB.getTerminator());
  return isa<UnreachableInst>(
      (Invoke ? *Invoke->getNormalDest() : BB).getTerminator());
}

/// The blocks from \p First to the ends of the slot at \p Offset, which become
/// the ends of blocks. Empty if that is too much.
static BlockSet findUntilSlotEnds(BasicBlock &First, int64_t Offset) {
  Function &F = *First.getParent();
  BlockSet Region;
  Region.insert(&First);
  size_t Size = 0;
  for (size_t Next = 0; Next != Region.size(); ++Next) {
    BasicBlock *BB = Region[Next];
    auto End = find_if(*BB, [&](const Instruction &I) {
      const Value *Slot = slotEndedBy(I);
      return Slot &&
             offsetInFrame(*Slot, *F.getArg(0), F.getDataLayout()) == Offset;
    });
    bool Ends = End != BB->end();
    if (Ends)
      BB->splitBasicBlock(End->getNextNode());
    Size += count_if(*BB, [](const Instruction &I) {
      return !isa<GetElementPtrInst, BranchInst, PHINode>(I);
    });
    bool CanCopy = none_of(*BB, [](const Instruction &I) {
      const auto *Call = dyn_cast<CallBase>(&I);
      return I.getType()->isTokenTy() || isa<CallBrInst, IndirectBrInst>(I) ||
             (Call && (Call->cannotDuplicate() || Call->isConvergent() ||
                       Call->isMustTailCall()));
    });
    if (!CanCopy || Size > CopyLimit)
      return {};
    for (BasicBlock *After : successors(BB))
      if (!Ends && !After->isEHPad() && !isDeadEnd(*After))
        Region.insert(After);
  }
  return Region;
}

/// Makes the code after \p Region use the values of whichever copy has run.
static void joinCopies(const BlockSet &Region, const BlockSet &Copies,
                       ValueToValueMapTy &Map) {
  for (auto [BB, Copy] : zip(Region, Copies))
    for (BasicBlock *After : successors(Copy))
      if (!Copies.contains(After))
        for (PHINode &Phi : After->phis())
          Phi.addIncoming(Phi.getIncomingValueForBlock(BB), Copy);

  for (auto [BB, Copy] : zip(Region, Copies)) {
    for (Instruction &I : make_early_inc_range(*BB)) {
      Value *Twin = Map.lookup(&I);
      if (!Twin || I.use_empty())
        continue;
      SSAUpdater Updater;
      Updater.Initialize(I.getType(), I.getName());
      Updater.AddAvailableValue(BB, &I);
      Updater.AddAvailableValue(Copy, Twin);
      for (Use *U : SmallVector<Use *>(make_pointer_range(I.uses())))
        if (auto *User = cast<Instruction>(U->getUser());
            User->getParent() != BB || isa<PHINode>(User))
          Updater.RewriteUse(*U);
    }
  }
}

void copyResumePoint(const HandOver &H) {
  Function &F = *H.Back->getFunction();
  BasicBlock *Point = H.Back->getSuccessor(0);
  std::optional<int64_t> Offset = offsetInFrame(
      *H.RunsChild->getArgOperand(0), *F.getArg(0), F.getDataLayout());
  BlockSet Region = Offset ? findUntilSlotEnds(*Point, *Offset) : BlockSet();
  if (Region.empty())
    return;

  ValueToValueMapTy Map;
  BlockSet Copies;
  for (BasicBlock *BB : Region) {
    Copies.insert(CloneBasicBlock(BB, Map, ".fused", &F));
    Map[BB] = Copies.back();
  }
  remapInstructionsInBlocks(Copies.getArrayRef(), Map);
  SmallVector<MDNode *> Scopes;
  identifyNoAliasScopesToClone(Region.getArrayRef(), Scopes);
  cloneAndAdaptNoAliasScopes(Scopes, Copies.getArrayRef(), F.getContext(), "");
  H.Back->setSuccessor(0, Copies.front());
  for (BasicBlock *Copy : Copies)
    for (PHINode &Phi : Copy->phis())
      Phi.removeIncomingValueIf(
          [&](unsigned I) { return !Copies.contains(Phi.getIncomingBlock(I)); },
          /*DeletePHIIfEmpty=*/false);
  joinCopies(Region, Copies, Map);
}

} // namespace must_elide
