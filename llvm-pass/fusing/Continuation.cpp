//===- Continuation.cpp - A fused await's own copy of what follows it -----===//

#include "llvm-pass/fusing/Continuation.h"
#include "llvm-pass/fusing/FrameFields.h"
#include "llvm-pass/fusing/SlotEnds.h"
#include "llvm/ADT/SetVector.h"
#include "llvm/IR/CFG.h"
#include "llvm/Transforms/Utils/Cloning.h"
#include "llvm/Transforms/Utils/SSAUpdater.h"

using namespace llvm;

namespace must_elide {

/// The most instructions that are copied.
static constexpr size_t CopyLimit = 100;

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

/// Redirects the dead ends that \p Copies reach with nothing changed.
static void leaveThrowingToResume(const BlockSet &Copies, const HandOver &H) {
  SmallVector<BasicBlock *> Worklist = {Copies.front()};
  while (!Worklist.empty()) {
    BasicBlock *BB = Worklist.pop_back_val();
    auto *Branch = dyn_cast<BranchInst>(BB->getTerminator());
    if (any_of(*BB, [](Instruction &I) {
          return I.mayHaveSideEffects() && !I.isLifetimeStartOrEnd();
        }))
      continue;
    for (unsigned I = 0, E = succ_size(BB); I != E; ++I) {
      BasicBlock *After = BB->getTerminator()->getSuccessor(I);
      if (Copies.contains(After)) {
        if (After->getSinglePredecessor() && After != Copies.front())
          Worklist.push_back(After);
      } else if (Branch && isDeadEnd(*After)) {
        Branch->setSuccessor(I, H.Next->getParent());
        After->removePredecessor(BB, /*KeepOneInputPHIs=*/true);
        H.Next->addIncoming(BB->getParent()->getArg(0), BB);
      }
    }
  }
}

void copyContinuation(const HandOver &H) {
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
  leaveThrowingToResume(Copies, H);
}

} // namespace must_elide
