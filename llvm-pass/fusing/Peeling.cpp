//===- Peeling.cpp - Testing a stream in its first round alone ------------===//

#include "llvm-pass/fusing/Peeling.h"
#include "llvm-pass/fusing/CopyRegion.h"
#include "llvm-pass/fusing/PrivateLoads.h"
#include "llvm/Analysis/LoopInfo.h"
#include "llvm/IR/CFG.h"
#include "llvm/IR/Dominators.h"
#include "llvm/Transforms/Utils/BasicBlockUtils.h"

using namespace llvm;

namespace must_elide {

static constexpr size_t MaxPeeled = 250;

static bool choosesByIndex(const BasicBlock *BB) {
  const Instruction *End = BB->getTerminator();
  const auto *Choice = isa<BranchInst, SwitchInst>(End)
                           ? dyn_cast<Instruction>(End->getOperand(0))
                           : nullptr;
  if (isa_and_present<ICmpInst>(Choice))
    Choice = dyn_cast<Instruction>(Choice->getOperand(0));
  return Choice && isPrivateLoad(*Choice) && Choice->getType()->isIntegerTy();
}

/// After a call, nothing would be known of the frame.
static bool isWorthPeeling(const Loop &L) {
  size_t Size = 0;
  for (const BasicBlock *BB : L.blocks()) {
    Size += sizeOfCopy(*BB);
    if (Size > MaxPeeled || !all_of(*BB, isPlain))
      return false;
  }
  return any_of(L.blocks(), choosesByIndex);
}

bool peelFirstRounds(Function &F) {
  LoopInfo Loops{DominatorTree(F)};
  bool Changed = false;
  for (const Loop *L : Loops) {
    if (!isWorthPeeling(*L))
      continue;
    BlockSet Region(L->block_begin(), L->block_end());
    SmallVector<BasicBlock *> Latches;
    L->getLoopLatches(Latches);
    BasicBlock *Latch =
        SplitBlockPredecessors(L->getHeader(), Latches, ".again");
    Region.insert(Latch);
    copyRegion(cast<BranchInst>(*Latch->getTerminator()), Region, ".later");
    Changed = true;
  }
  return Changed;
}

} // namespace must_elide
