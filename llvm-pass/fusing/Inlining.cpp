//===- Inlining.cpp - Inlining what LLVM's inliner could not see ----------===//

#include "llvm-pass/fusing/Inlining.h"
#include "llvm-pass/fusing/SlotEnds.h"
#include "llvm-pass/fusing/StackUse.h"
#include "llvm-pass/fusing/WaitPaths.h"
#include "llvm-pass/placing/Boundaries.h"
#include "llvm-pass/support/Functions.h"
#include "llvm/Analysis/InlineCost.h"
#include "llvm/Analysis/TargetTransformInfo.h"
#include "llvm/Analysis/ValueTracking.h"
#include "llvm/Analysis/VectorUtils.h"
#include "llvm/IR/InstIterator.h"
#include "llvm/IR/IntrinsicInst.h"
#include "llvm/Transforms/Utils/Cloning.h"

using namespace llvm;

namespace must_elide {

unsigned inlineLimit(const Function &Caller) {
  return Caller.hasOptSize() ? 20 : 80;
}

unsigned countInstructions(const Function &F, unsigned Limit) {
  unsigned Count = 0;
  for (const Instruction &I : instructions(F))
    if (!isa<AllocaInst, GetElementPtrInst, PHINode>(I) &&
        !isAssumeLikeIntrinsic(&I) && !slotEndedBy(I) && !isBoundary(I) &&
        ++Count > Limit)
      break;
  return Count;
}

// A call hides the frame from the optimiser, so the code around it neither
// shrinks nor gains much by being inlined.
bool isWorthInlining(Function &Start, unsigned Limit) {
  constexpr unsigned ExtraForCall = 20;
  unsigned Weight = countInstructions(Start, WaitPathFactor * Limit);
  if (Weight > WaitPathFactor * Limit)
    return false;
  bool HasWaitPath = any_of(instructions(Start), isOnWaitPath);
  if (HasWaitPath)
    Weight /= WaitPathFactor;
  // The handlers are mostly for that path too.
  SmallSetVector<BasicBlock *, 32> Usual = usualBlocks(Start);
  for (Instruction &I : instructions(Start))
    if (const auto *Call = dyn_cast<CallBase>(&I);
        Call && !Call->getIntrinsicID() && !Call->isInlineAsm() &&
        !isOnWaitPath(I) && (!HasWaitPath || Usual.contains(I.getParent())))
      Weight += ExtraForCall;
  std::optional<uint64_t> Stack = localBytes(Start);
  return Weight <= Limit && Stack &&
         *Stack + argumentBytes(Start) <= InlinedStackLimit &&
         isInlineViable(Start).isSuccess();
}

bool areInlineCompatible(Function &Caller, Function &Callee,
                         FunctionAnalysisManager &FAM) {
  return AttributeFuncs::areInlineCompatible(Caller, Callee) &&
         Caller.nullPointerIsDefined() == Callee.nullPointerIsDefined() &&
         (!Caller.hasPersonalityFn() || !Callee.hasPersonalityFn() ||
          Caller.getPersonalityFn() == Callee.getPersonalityFn()) &&
         FAM.getResult<TargetIRAnalysis>(Caller).areInlineCompatible(&Caller,
                                                                     &Callee);
}

/// Whether \p Callee could be inlined at some stage.
static bool isSmall(Function &Caller, Function &Callee, unsigned Limit,
                    FunctionAnalysisManager &FAM) {
  if (&Callee == &Caller || Callee.isDeclaration() || Callee.isInterposable() ||
      Callee.isPresplitCoroutine() || Callee.hasOptNone() ||
      Callee.hasFnAttribute(Attribute::NoDuplicate) ||
      countInstructions(Callee, Limit) > Limit)
    return false;
  std::optional<uint64_t> Stack = localBytes(Callee);
  return Stack && *Stack + argumentBytes(Callee) <= InlinedStackLimit &&
         isInlineViable(Callee).isSuccess() &&
         areInlineCompatible(Caller, Callee, FAM);
}

static bool isAllowedBeforeSplit(const Instruction &I) {
  const DataLayout &Layout = I.getDataLayout();
  Align Heap(uint64_t{2} * Layout.getPointerSize());
  if (I.getType()->isSized() && Layout.getABITypeAlign(I.getType()) > Heap)
    return false;
  if (const auto *Local = dyn_cast<AllocaInst>(&I))
    return Local->getAlign() <= Heap;
  const auto *Call = dyn_cast<CallBase>(&I);
  if (!Call)
    return true;
  Intrinsic::ID ID = Call->getIntrinsicID();
  if (!ID)
    return !Call->onlyReadsMemory();
  return isa<MemIntrinsic, WithOverflowInst>(I) || isAssumeLikeIntrinsic(&I) ||
         isTriviallyVectorizable(ID) || ID == Intrinsic::trap ||
         ID == Intrinsic::eh_typeid_for || ID == Intrinsic::coro_subfn_addr ||
         ID == Intrinsic::coro_noop;
}

static bool inlineCall(CallBase &Call) {
  InlineFunctionInfo Info;
  return !Call.isMustTailCall() &&
         InlineFunction(Call, Info, /*MergeAttributes=*/true).isSuccess();
}

bool canInlineBeforeSplit(Function &Caller, Function &Callee, unsigned Limit,
                          FunctionAnalysisManager &FAM) {
  return isSmall(Caller, Callee, Limit, FAM) &&
         all_of(instructions(Callee), isAllowedBeforeSplit);
}

bool inlineBeforeSplit(CallBase &Call, unsigned Limit,
                       FunctionAnalysisManager &FAM) {
  Function *Callee = Call.getCalledFunction();
  return Callee &&
         canInlineBeforeSplit(*Call.getFunction(), *Callee, Limit, FAM) &&
         inlineCall(Call);
}

bool inlineAfterSplit(CallBase &Call, unsigned Limit,
                      FunctionAnalysisManager &FAM) {
  assert(!Call.getFunction()->isPresplitCoroutine() &&
         "inlined code could be moved past a suspension");
  Function *Callee = Call.getCalledFunction();
  return Callee && isSmall(*Call.getFunction(), *Callee, Limit, FAM) &&
         inlineCall(Call);
}

} // namespace must_elide
