//===- WaitPaths.cpp - Keeping the path that waits apart ------------------===//

#include "llvm-pass/fusing/WaitPaths.h"
#include "llvm-pass/fusing/CopyRegion.h"
#include "llvm-pass/fusing/KnownValues.h"
#include "llvm/IR/DataLayout.h"
#include "llvm/IR/Dominators.h"
#include "llvm/IR/InstIterator.h"
#include "llvm/Transforms/Utils/BasicBlockUtils.h"

using namespace llvm;

namespace must_elide {

static constexpr StringLiteral WaitPathKind = "must_elide.waited";
static constexpr size_t MaxCopied = 120;
static constexpr unsigned MaxJoins = 6;

/// The blocks that only \p Join leads to, whose size is taken from \p Left.
/// Empty if that is too much, or if it does no more than return.
static BlockSet findRest(BasicBlock &Join, const DominatorTree &Dominators,
                         size_t &Left) {
  BlockSet Rest;
  if (!all_of(Join, canCopy) || succ_empty(&Join))
    return Rest;
  Rest.insert(&Join);
  size_t Size = 0;
  for (size_t Next = 0; Next != Rest.size(); ++Next) {
    Size += sizeOfCopy(*Rest[Next]);
    if (Size > Left)
      return {};
    for (BasicBlock *After : successors(Rest[Next]))
      if (!After->isEHPad() && all_of(*After, canCopy) &&
          Dominators.dominates(&Join, After))
        Rest.insert(After);
  }
  Left -= Size;
  return Rest;
}

static bool separateFirstJoin(Function &F, const OwnFrame &Own,
                              int64_t SlotOffset, size_t &Left,
                              FunctionAnalysisManager &FAM) {
  FAM.invalidate(F, PreservedAnalyses::none());
  KnownValues Known(F, Own, FAM.getResult<AAManager>(F));
  if (!Known.solve())
    return false;
  // The destroy function is stored once, so only an unknown write hides it.
  KnownValue Witness{Own.Address,
                     SlotOffset + F.getDataLayout().getPointerSize()};
  DominatorTree Dominators(F);
  for (BasicBlock *Join : ReversePostOrderTraversal<Function *>(&F)) {
    if (Join->isEHPad() || !Join->hasNPredecessorsOrMore(2))
      continue;
    SmallSetVector<BasicBlock *, 4> Lost;
    bool AnyKnows = false, IsLoop = false;
    for (BasicBlock *From : predecessors(Join)) {
      IsLoop |= Dominators.dominates(Join, From) ||
                isa<IndirectBrInst, CallBrInst>(From->getTerminator());
      if (!Known.isLive(*From, *Join))
        continue;
      if (Known.knowsAfter(*From, Witness))
        AnyKnows = true;
      else
        Lost.insert(From);
    }
    BlockSet Rest = AnyKnows && !Lost.empty() && !IsLoop
                        ? findRest(*Join, Dominators, Left)
                        : BlockSet();
    if (Rest.empty())
      continue;
    BasicBlock *Way = SplitBlockPredecessors(Join, Lost.getArrayRef(), ".lost");
    for (BasicBlock *Copy :
         copyRegion(cast<BranchInst>(*Way->getTerminator()), Rest, ".waited"))
      for (Instruction &I : *Copy)
        if (isa<CallBase>(I))
          I.setMetadata(WaitPathKind, MDNode::get(F.getContext(), {}));
    return true;
  }
  return false;
}

bool separateWaitPath(Function &F, const OwnFrame &Own, int64_t SlotOffset,
                      FunctionAnalysisManager &FAM) {
  size_t Left = MaxCopied;
  unsigned Joins = 0;
  while (Joins != MaxJoins && separateFirstJoin(F, Own, SlotOffset, Left, FAM))
    ++Joins;
  return Joins;
}

bool isOnWaitPath(const Instruction &I) { return I.hasMetadata(WaitPathKind); }

void forgetWaitPaths(Function &F) {
  for (Instruction &I : instructions(F))
    if (isa<CallBase>(I))
      I.setMetadata(WaitPathKind, nullptr);
}

} // namespace must_elide
