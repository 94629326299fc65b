//===- CopyRegion.cpp - Giving one branch its own copy of some blocks -----===//

#include "llvm-pass/fusing/CopyRegion.h"
#include "llvm/IR/CFG.h"
#include "llvm/IR/Dominators.h"
#include "llvm/Transforms/Utils/Cloning.h"
#include "llvm/Transforms/Utils/SSAUpdater.h"

using namespace llvm;

namespace must_elide {

bool canCopy(const Instruction &I) {
  const auto *Call = dyn_cast<CallBase>(&I);
  return !I.getParent()->hasAddressTaken() && !I.getType()->isTokenTy() &&
         !isa<CallBrInst, IndirectBrInst>(I) &&
         !(Call && (Call->cannotDuplicate() || Call->isConvergent() ||
                    Call->isMustTailCall()));
}

bool isPlain(const Instruction &I) {
  const auto *Call = dyn_cast<CallBase>(&I);
  return canCopy(I) && (!Call || Call->getIntrinsicID() || Call->isInlineAsm());
}

size_t sizeOfCopy(const BasicBlock &BB) {
  return count_if(BB, [](const Instruction &I) {
    return !isa<GetElementPtrInst, BranchInst, PHINode>(I);
  });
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

/// If so, the copy of that block could use a value that no copy has defined.
[[maybe_unused]] static bool isFirstDominatedByRest(const BlockSet &Region) {
  BasicBlock *First = Region.front();
  DominatorTree Dominators(*First->getParent());
  return Dominators.isReachableFromEntry(First) &&
         any_of(drop_begin(Region), [&](BasicBlock *BB) {
           return Dominators.dominates(BB, First);
         });
}

BlockSet copyRegion(BranchInst &Branch, const BlockSet &Region,
                    StringRef Suffix) {
  assert(!Region.empty() && Branch.getSuccessor(0) == Region.front() &&
         "the branch does not lead to the region");
  assert(all_of(Region, [](BasicBlock *BB) { return all_of(*BB, canCopy); }) &&
         "the region holds something that must not be copied");
  assert(!isFirstDominatedByRest(Region) &&
         "the region may use a value before it defines it");
  ValueToValueMapTy Map;
  BlockSet Copies;
  for (BasicBlock *BB : Region) {
    Copies.insert(CloneBasicBlock(BB, Map, Suffix, BB->getParent()));
    Map[BB] = Copies.back();
  }
  remapInstructionsInBlocks(Copies.getArrayRef(), Map);
  SmallVector<MDNode *> Scopes;
  identifyNoAliasScopesToClone(Region.getArrayRef(), Scopes);
  cloneAndAdaptNoAliasScopes(Scopes, Copies.getArrayRef(), Branch.getContext(),
                             "");
  for (BasicBlock *Copy : Copies)
    for (PHINode &Phi : Copy->phis())
      Phi.removeIncomingValueIf(
          [&](unsigned I) { return !Copies.contains(Phi.getIncomingBlock(I)); },
          /*DeletePHIIfEmpty=*/false);

  BasicBlock *From = Branch.getParent();
  Branch.setSuccessor(0, Copies.front());
  for (auto [Old, New] : zip(Region.front()->phis(), Copies.front()->phis()))
    New.addIncoming(Old.removeIncomingValue(From, /*DeletePHIIfEmpty=*/false),
                    From);
  joinCopies(Region, Copies, Map);
  return Copies;
}

} // namespace must_elide
