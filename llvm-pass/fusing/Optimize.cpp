//===- Optimize.cpp - Simplifying a function that has fused hand-overs ----===//

#include "llvm-pass/fusing/Optimize.h"
#include "llvm-pass/fusing/ForwardLoads.h"
#include "llvm-pass/fusing/Inlining.h"
#include "llvm-pass/fusing/SinkStores.h"
#include "llvm-pass/support/Functions.h"
#include "llvm/Analysis/ValueTracking.h"
#include "llvm/IR/Module.h"
#include "llvm/Transforms/InstCombine/InstCombine.h"
#include "llvm/Transforms/Scalar/JumpThreading.h"
#include "llvm/Transforms/Scalar/SROA.h"
#include "llvm/Transforms/Scalar/SimplifyCFG.h"

using namespace llvm;

namespace must_elide {

static constexpr unsigned MaxFoldingRounds = 5;

void FusedOptimizer::inlineFrameUsers(
    function_ref<unsigned(CallBase &)> Limit) {
  SmallVector<WeakVH> Calls;
  for (BasicBlock *BB : usualBlocks(F))
    for (Instruction &I : *BB)
      if (auto *Call = dyn_cast<CallBase>(&I);
          Call && !Call->getIntrinsicID() && !Call->doesNotReturn() &&
          any_of(Call->args(), [&](Value *Argument) {
            return getUnderlyingObject(Argument) == F.getArg(0);
          }))
        Calls.emplace_back(Call);
  for (Value *Handle : Calls)
    if (auto *Call = cast_if_present<CallBase>(Handle))
      if (unsigned Largest = Limit(*Call))
        inlineAfterSplit(*Call, Largest, FAM);
}

FrameFields FusedOptimizer::findFields() {
  FAM.invalidate(F, PreservedAnalyses::none());
  return {F, FrameBytes, FAM.getResult<AAManager>(F)};
}

bool FusedOptimizer::forwardLoads() {
  return forwardFrameLoads(F, Resume, findFields());
}

void FusedOptimizer::fold() {
  FunctionPassManager Passes;
  Passes.addPass(SROAPass(SROAOptions::ModifyCFG));
  Passes.addPass(InstCombinePass());
  Passes.addPass(JumpThreadingPass());
  Passes.addPass(SimplifyCFGPass());
  // A forwarded handle shows further fields, and a folded test further paths.
  for (unsigned Round = 0;; ++Round) {
    FAM.invalidate(F, PreservedAnalyses::none());
    Passes.run(F, FAM);
    splitClearing(F);
    if (Round == MaxFoldingRounds || !forwardLoads())
      return;
  }
}

void FusedOptimizer::sinkStores() {
  sinkFrameStores(F, findFields());
  FAM.invalidate(F, PreservedAnalyses::none());
}

} // namespace must_elide
