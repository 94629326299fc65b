//===- Neighbours.cpp - Guessing the next frame of a recursion ------------===//

#include "llvm-pass/fusing/Neighbours.h"
#include "llvm-pass/fusing/CopyRegion.h"
#include "llvm-pass/fusing/Registers.h"
#include "llvm-pass/stacking/Descriptor.h"
#include "llvm-pass/support/Functions.h"
#include "llvm/Analysis/ValueTracking.h"
#include "llvm/IR/InlineAsm.h"
#include "llvm/IR/InstIterator.h"
#include "llvm/IR/IntrinsicInst.h"
#include "llvm/IR/MDBuilder.h"
#include "llvm/Transforms/Utils/BasicBlockUtils.h"

using namespace llvm;

namespace must_elide {

static constexpr size_t MaxDescents = 4;
static constexpr size_t MaxDescentInstructions = 64;

static int64_t strideOf(const Function &Resume) {
  return alignTo(Resume.getParamDereferenceableBytes(0),
                 stackAlignment(*Resume.getParent()));
}

/// After a call nothing is known about either frame.
static bool isWorthCopying(const Instruction &I) {
  const auto *Intrinsic = dyn_cast<IntrinsicInst>(&I);
  return canCopy(I) &&
         (Intrinsic ? isa<MemIntrinsic>(I) || Intrinsic->isAssumeLikeIntrinsic()
                    : !isa<CallBase, AllocaInst>(I));
}

/// Where \p BB goes, if that is certain unless it leaves the function.
static BasicBlock *stayingSuccessor(BasicBlock &BB) {
  auto *Branch = dyn_cast<BranchInst>(BB.getTerminator());
  if (!Branch || (Branch->isConditional() &&
                  !isa<ReturnInst>(Branch->getSuccessor(1)->getTerminator())))
    return nullptr;
  return Branch->getSuccessor(0);
}

/// The blocks that lead straight from \p First to \p Again; none if there is no
/// such way, or it is long.
static BlockSet findDescent(BasicBlock &First, BasicBlock &Again) {
  BlockSet Descent;
  size_t Size = 0;
  for (BasicBlock *BB = &First; BB != &Again; BB = stayingSuccessor(*BB)) {
    if (!BB || !all_of(*BB, isWorthCopying))
      return {};
    Size += BB->size();
    if (Size > MaxDescentInstructions || !Descent.insert(BB))
      return {};
  }
  return Descent;
}

/// Ends \p BB with a test of whether \p Found lies \p Distance from \p Frame,
/// and returns that place.
static Value *testNeighbour(BasicBlock &BB, Value &Found, Value &Frame,
                            int64_t Distance, BasicBlock &Hit,
                            BasicBlock &Missed) {
  IRBuilder<> Builder(BB.getTerminator());
  // Not `inbounds`: the frame there may be in another allocation.
  Value *Guess = Builder.CreatePtrAdd(
      &Frame, ConstantInt::getSigned(
                  BB.getDataLayout().getIndexType(Frame.getType()), Distance));
  Builder.CreateCondBr(Builder.CreateICmpEQ(&Found, Guess), &Hit, &Missed,
                       MDBuilder(BB.getContext()).createBranchWeights(16, 1));
  BB.getTerminator()->eraseFromParent();
  return Guess;
}

/// Copies \p Descent for a \p Slot that lies behind the frame, and returns the
/// copy's last block.
static BasicBlock *guessChild(PHINode &Frame, int64_t Stride, Value &Slot,
                              const BlockSet &Descent) {
  BasicBlock *First = Descent.front();
  assert(First->getSinglePredecessor() &&
         "the test needs a block of its own before the way down");
  auto *Hit = BasicBlock::Create(Frame.getContext(), "behind",
                                 First->getParent(), First);
  Value *Guess = testNeighbour(*First->getSinglePredecessor(), Slot, Frame,
                               Stride, *Hit, *First);
  BlockSet Copies =
      copyRegion(*BranchInst::Create(First, Hit), Descent, ".behind");
  for (BasicBlock *Copy : Copies)
    for (Instruction &I : *Copy)
      I.replaceUsesOfWith(&Slot, Guess);
  return Copies.back();
}

/// Gives the way back from \p From a twin for a parent just before the frame.
static void guessParent(PHINode &Frame, int64_t Stride, BasicBlock &From) {
  BasicBlock *Again = Frame.getParent();
  Value *Next = Frame.getIncomingValueForBlock(&From);
  BasicBlock *Test = SplitEdge(&From, Again);
  IRBuilder<> Builder(
      BasicBlock::Create(Frame.getContext(), "elsewhere", From.getParent()));
  // This keeps the test from becoming a `select`, which waits for the load.
  Builder.CreateIntrinsic(Builder.getVoidTy(), Intrinsic::sideeffect, {});
  Builder.CreateBr(Again);
  BasicBlock *Missed = Builder.GetInsertBlock();
  Frame.setIncomingValueForBlock(
      Test, testNeighbour(*Test, *Next, Frame, -Stride, *Again, *Missed));
  Frame.addIncoming(Next, Missed);
}

/// The first place in the block of \p User where \p Slot is known.
static BasicBlock::iterator firstPlaceFor(Instruction &Slot,
                                          Instruction &User) {
  return Slot.getParent() == User.getParent()
             ? *Slot.getInsertionPointAfterDef()
             : User.getParent()->getFirstInsertionPt();
}

PHINode *findFrameVariable(Function &Body) {
  BasicBlock &Entry = Body.getEntryBlock();
  BasicBlock *Again = Entry.getSingleSuccessor();
  auto BranchesBack = [&](BasicBlock *From) {
    return isa<BranchInst>(From->getTerminator()) &&
           *succ_begin(From) == Again && count(successors(From), Again) == 1;
  };
  if (!Again || !hasSingleElement(Again->phis()) ||
      !all_of(predecessors(Again), BranchesBack))
    return nullptr;
  auto *Frame = cast<PHINode>(&Again->front());
  return Frame->getIncomingValueForBlock(&Entry) == Body.getArg(0) ? Frame
                                                                   : nullptr;
}

void guessNeighbours(PHINode &Frame, Function &Resume, bool CopySwitch) {
  Function &Body = *Frame.getFunction();
  assert(findFrameVariable(Body) == &Frame && "not a loop over frames");
  BasicBlock &Again = *Frame.getParent();
  int64_t Stride = strideOf(Resume);
  SmallVector<StoreInst *> Headers;
  for (Instruction &I : instructions(Body))
    if (auto *Store = dyn_cast<StoreInst>(&I);
        Store && Store->getValueOperand() == &Resume)
      Headers.push_back(Store);
  if (!Stride || Headers.size() > MaxDescents)
    return;

  // Or each address would be carried round the loop beside the frame.
  sinkAddresses(Body);

  // The blocks that branch back after a child is started.
  SmallVector<BasicBlock *> Guessed, Downward;
  for (StoreInst *Header : Headers) {
    Value *Slot = Header->getPointerOperand();
    BasicBlock *BB = Header->getParent();
    if (!isa<PHINode, LoadInst>(Slot) || Slot == &Frame || BB == &Again)
      continue;
    BlockSet Descent = findDescent(
        *BB->splitBasicBlock(firstPlaceFor(*cast<Instruction>(Slot), *Header)),
        Again);
    if (Descent.empty())
      continue;
    if (all_of(Descent,
               [](BasicBlock *B) { return B->getSinglePredecessor(); }))
      Downward.push_back(Descent.back());
    Guessed.push_back(guessChild(Frame, Stride, *Slot, Descent));
  }
  if (Guessed.empty())
    return;
  // An inlined copy could take a guess to be out of its frame's bounds.
  keepOutOfLine(Body);

  for (BasicBlock *From : to_vector(predecessors(&Again)))
    if (!From->isEntryBlock() && !is_contained(Guessed, From) &&
        !is_contained(Downward, From))
      guessParent(Frame, Stride, *From);

  if (!CopySwitch || !all_of(Again, isWorthCopying) ||
      Again.size() > MaxDescentInstructions)
    return;
  BlockSet Switch;
  Switch.insert(&Again);
  for (BasicBlock *From : Guessed)
    copyRegion(cast<BranchInst>(*From->getTerminator()), Switch, ".behind");
}

void keepRoundsInOrder(Function &Body, Function &Resume) {
  int64_t Stride = strideOf(Resume);
  BlockSet Starts;
  for (Instruction &I : instructions(Body)) {
    int64_t Offset = 0;
    if (Value *Pointer = getLoadStorePointerOperand(&I))
      if (auto *Frame = dyn_cast<PHINode>(GetPointerBaseWithConstantOffset(
              Pointer, Offset, Body.getDataLayout()));
          Frame && Stride && (Offset < 0 || Offset >= Stride))
        Starts.insert(Frame->getParent());
  }
  auto *Type =
      FunctionType::get(Type::getVoidTy(Body.getContext()), /*isVarArg=*/false);
  for (BasicBlock *BB : Starts) {
    CallInst *Barrier =
        IRBuilder<>(BB, BB->getFirstInsertionPt())
            .CreateCall(
                InlineAsm::get(Type, "", "~{memory}", /*hasSideEffects=*/true));
    Barrier->setOnlyAccessesInaccessibleMemory();
    Barrier->setDoesNotThrow();
  }
}

} // namespace must_elide
