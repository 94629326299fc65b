//===- InlineChildren.cpp - Optimising the awaits that are fused ----------===//

#include "llvm-pass/fusing/FuseAwaits.h"
#include "llvm-pass/fusing/Inlining.h"
#include "llvm-pass/fusing/Optimize.h"
#include "llvm-pass/fusing/Peeling.h"
#include "llvm-pass/fusing/SlotEnds.h"
#include "llvm-pass/fusing/StackUse.h"
#include "llvm-pass/support/Functions.h"
#include "llvm/Analysis/OptimizationRemarkEmitter.h"
#include "llvm/IR/InstIterator.h"
#include "llvm/Transforms/Utils/Cloning.h"
#include "llvm/Transforms/Utils/Local.h"

using namespace llvm;

namespace must_elide {

/// For a call that is given a part of the frame. Zero if it is to stay.
unsigned Fuser::AwaitFuser::inlineLimitFor(CallBase &Call) const {
  Function *Callee = Call.getCalledFunction();
  if (!Callee || Variants.contains(Callee))
    return 0;
  if (unsigned Limit = Cleanups.lookup(Callee))
    return Limit;
  if (Call.isNoInline())
    return 0;
  const Coroutine *Starts = Owner.Ramps.lookup(Callee);
  if (!Owner.Eager.contains(Starts))
    return inlineLimit(F);
  unsigned Limit = Owner.startLimit(*Starts);
  // Eager ramps are on the stack together, however deep they go.
  return isWorthInlining(*Callee, Limit) &&
                 localBytes(*Callee) <= LocalsLeft.value_or(FewLocalBytes)
             ? WaitPathFactor * Limit
             : 0;
}

bool Fuser::AwaitFuser::inlineStarts(Function &In) {
  SmallVector<CallBase *> Starts;
  for (Instruction &I : instructions(In)) {
    auto *Call = dyn_cast<CallBase>(&I);
    const ChildEntry *Child =
        Call ? Variants.lookup(Call->getCalledOperand()) : nullptr;
    if (Child)
      Reached.insert(Child->Variant);
    if (Child && Child->IsStart)
      Starts.push_back(Call);
  }
  for (CallBase *Call : Starts) {
    InlineFunctionInfo Info;
    if (InlineFunction(*Call, Info, /*MergeAttributes=*/true).isSuccess())
      continue;
    if (auto *Invoke = dyn_cast<InvokeInst>(Call))
      Call = changeToCall(Invoke);
    // The child is still the next to run.
    Call->replaceAllUsesWith(Call->getArgOperand(0));
    Call->eraseFromParent();
  }
  finishLeavingStreams(In);
  return !Starts.empty();
}

/// A function and its copies share one answer.
bool Fuser::AwaitFuser::allows(Step Kind) {
  auto [Answer, IsNew] = Allowed.try_emplace(Kind);
  if (IsNew)
    Answer->second = Owner.Steps.allows(Kind, Self.Subject);
  return Answer->second;
}

void Fuser::AwaitFuser::inlineChildren(Function &In) {
  FusedOptimizer Optimizer(In, Resume, Self.Frame.Size, FAM);
  Optimizer.inlineFrameUsers([&](CallBase &C) { return inlineLimitFor(C); });
  inlineStarts(In);
  if (allows(Step::ForwardLoads))
    Optimizer.forwardLoads();
}

void Fuser::AwaitFuser::optimize(Function &In) {
  FusedOptimizer Optimizer(In, Resume, Self.Frame.Size, FAM);
  auto Fold = [&] {
    if (allows(Step::ForwardLoads))
      Optimizer.fold(allows(Step::PropagateValues));
  };
  Optimizer.inlineFrameUsers([&](CallBase &C) { return inlineLimitFor(C); });
  Fold();
  if (inlineStarts(In))
    Fold();
  for (int64_t Slot : TestedSlots)
    if (allows(Step::SeparateWaits) && Optimizer.separateWaitPath(Slot))
      Fold();
  // Behind a ramp that was inlined late, the child's cleanup shows only now.
  if (!TestedSlots.empty() && Optimizer.inlineFrameUsers([&](CallBase &C) {
        return C.isNoInline() ? 0 : Cleanups.lookup(C.getCalledOperand());
      }))
    Fold();
  if (!StreamEntries.empty() && allows(Step::PeelStreams) &&
      peelFirstRounds(In))
    Fold();
  if (allows(Step::SinkStores))
    Optimizer.sinkStores();
}

Fusion Fuser::AwaitFuser::outcomeOf(const FusedAwait &A) const {
  if (A.Child)
    return !Reached.contains(A.Child->Variant) ? Fusion::OtherTarget
           : A.Child->IsStart                  ? Fusion::Inlined
                                               : Fusion::Called;
  return any_of(instructions(F),
                [&](Instruction &I) {
                  auto *Call = dyn_cast<CallBase>(&I);
                  return Call &&
                         Owner.Ramps.lookup(Call->getCalledFunction()) ==
                             A.Info->Callee->Occupant;
                })
             ? Fusion::Large
             : Fusion::Inlined;
}

void Fuser::AwaitFuser::finish() {
  if (callsStep(F))
    keepOutOfLine(F);
  eraseSlotEnds(F);
  if (!OptimizationRemarkEmitter::allowExtraAnalysis(F, FusePassName))
    return;
  for (const FusedAwait &A : Awaits) {
    report(*A.Info, outcomeOf(A));
    for (const Slot *Source : A.Sources)
      report(*Source, outcomeOf(A));
  }
}

} // namespace must_elide
