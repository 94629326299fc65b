//===- Frequencies.cpp - How often the blocks of a function run -----------===//

#include "llvm-pass/support/Frequencies.h"
#include "llvm/Analysis/BlockFrequencyInfo.h"
#include "llvm/Analysis/BranchProbabilityInfo.h"
#include "llvm/Analysis/LoopInfo.h"
#include "llvm/Analysis/ProfileSummaryInfo.h"
#include "llvm/IR/Dominators.h"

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

} // namespace must_elide
