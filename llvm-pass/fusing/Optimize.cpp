//===- Optimize.cpp - Simplifying a function that has fused hand-overs ----===//

#include "llvm-pass/fusing/Optimize.h"
#include "llvm-pass/fusing/ForwardLoads.h"
#include "llvm-pass/fusing/Inlining.h"
#include "llvm-pass/fusing/KnownValues.h"
#include "llvm-pass/fusing/SinkStores.h"
#include "llvm-pass/fusing/TestedValues.h"
#include "llvm-pass/fusing/WaitPaths.h"
#include "llvm-pass/support/CoroIntrinsics.h"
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

/// A ramp has none if the optimiser finds that its allocation always fails.
OwnFrame FusedOptimizer::frame() const {
  return {Resume ? F.getArg(0)
                 : cast_if_present<Value>(CoroProtocol::find(F).Begin),
          FrameBytes};
}

bool FusedOptimizer::inlineFrameUsers(
    function_ref<unsigned(CallBase &)> Limit) {
  Value *Frame = frame().Address;
  SmallVector<WeakVH> Calls;
  for (BasicBlock *BB : usualBlocks(F))
    for (Instruction &I : *BB)
      if (auto *Call = dyn_cast<CallBase>(&I);
          Call && !Call->getIntrinsicID() && !Call->doesNotReturn() &&
          any_of(Call->args(), [&](Value *Argument) {
            return getUnderlyingObject(Argument) == Frame;
          }))
        Calls.emplace_back(Call);
  bool Inlined = false;
  for (Value *Handle : Calls)
    if (auto *Call = cast_if_present<CallBase>(Handle))
      if (unsigned Largest = Limit(*Call))
        Inlined |= inlineAfterSplit(*Call, Largest, FAM);
  return Inlined;
}

FrameFields FusedOptimizer::findFields() {
  FAM.invalidate(F, PreservedAnalyses::none());
  return {F, frame(), FAM.getResult<AAManager>(F)};
}

bool FusedOptimizer::forwardLoads() {
  return frame().Address && forwardFrameLoads(F, Resume, findFields());
}

bool FusedOptimizer::propagate() {
  return propagateKnownValues(F, frame(), FAM);
}

bool FusedOptimizer::useTests() {
  return frame().Address && useTestedValues(F, frame());
}

void FusedOptimizer::fold(bool Propagates) {
  FunctionPassManager Passes;
  Passes.addPass(SROAPass(SROAOptions::ModifyCFG));
  Passes.addPass(InstCombinePass());
  Passes.addPass(JumpThreadingPass());
  Passes.addPass(SimplifyCFGPass());
  // A forwarded handle shows further fields, and a folded test further paths.
  for (unsigned Round = 0;; ++Round) {
    FAM.invalidate(F, PreservedAnalyses::none());
    Passes.run(F, FAM);
    if (Round == MaxFoldingRounds || !frame().Address)
      return;
    splitClearing(F, *frame().Address);
    bool Changed = Propagates && propagate();
    Changed |= forwardLoads();
    Changed |= Propagates && useTests();
    if (!Changed)
      return;
  }
}

bool FusedOptimizer::separateWaitPath(int64_t SlotOffset) {
  return frame().Address &&
         must_elide::separateWaitPath(F, frame(), SlotOffset, FAM);
}

void FusedOptimizer::sinkStores() {
  if (frame().Address)
    sinkFrameStores(F, findFields());
  FAM.invalidate(F, PreservedAnalyses::none());
}

} // namespace must_elide
