//===- Frequencies.cpp - How often the blocks of a function run -----------===//

#include "llvm-pass/support/Frequencies.h"
#include "llvm/ADT/SetVector.h"
#include "llvm/Analysis/BlockFrequencyInfo.h"
#include "llvm/Analysis/BranchProbabilityInfo.h"
#include "llvm/Analysis/LoopInfo.h"
#include "llvm/Analysis/ProfileSummaryInfo.h"
#include "llvm/IR/Dominators.h"
#include "llvm/IR/ProfDataUtils.h"

using namespace llvm;

namespace must_elide {

Frequencies::Frequencies(Function &F) {
  DominatorTree Dominators(F);
  LoopInfo Loops(Dominators);
  BranchProbabilityInfo Probabilities(F, Loops);
  BlockFrequencyInfo Blocks(F, Probabilities, Loops);
  ProfileSummaryInfo Summary(*F.getParent());
  // In a function that never ran, no block is colder than another.
  bool HasRun = F.hasProfileData() && F.getEntryCount()->getCount();
  for (const BasicBlock &BB : F) {
    if (HasRun && Summary.isColdBlock(&BB, &Blocks))
      ProfiledCold.insert(&BB);
    if (Blocks.getBlockFreq(&BB) <
        Blocks.getEntryFreq() * BranchProbability(1, 4))
      Unlikely.insert(&BB);
  }
}

static bool isUnlikely(ArrayRef<uint32_t> Weights, unsigned Successor) {
  constexpr uint64_t Odds = 100;
  return Successor < Weights.size() &&
         Odds * Weights[Successor] < *max_element(Weights);
}

SmallPtrSet<const BasicBlock *, 8> findColdCode(Function &F) {
  if (F.hasProfileData())
    return Frequencies(F).ProfiledCold;
  SmallSetVector<const BasicBlock *, 32> Likely;
  Likely.insert(&F.getEntryBlock());
  for (size_t Next = 0; Next != Likely.size(); ++Next) {
    SmallVector<uint32_t, 2> Weights;
    extractBranchWeights(*Likely[Next]->getTerminator(), Weights);
    for (auto [Index, After] : enumerate(successors(Likely[Next])))
      if (!isUnlikely(Weights, Index))
        Likely.insert(After);
  }
  SmallPtrSet<const BasicBlock *, 8> Cold;
  if (Likely.size() == F.size())
    return Cold;
  LoopInfo Loops{DominatorTree(F)};
  for (const BasicBlock &BB : F)
    if (const Loop *Around = Loops.getLoopFor(&BB);
        !Likely.contains(&BB) &&
        (!Around || Likely.contains(Around->getHeader())))
      Cold.insert(&BB);
  return Cold;
}

} // namespace must_elide
