//===- Inline.cpp - Inlining what LLVM's inliner could not see ------------===//

#include "llvm-pass/fusing/Inline.h"
#include "llvm/Analysis/InlineCost.h"
#include "llvm/Analysis/TargetTransformInfo.h"
#include "llvm/Analysis/ValueTracking.h"
#include "llvm/IR/InstIterator.h"
#include "llvm/Transforms/Utils/Cloning.h"

using namespace llvm;

namespace must_elide {

/// The largest function that is inlined, in instructions. A bound keeps code
/// and compile time linear in a deep tree of awaits.
static constexpr unsigned InlineLimit = 80;
static constexpr unsigned InlineLimitForSize = 20;

/// The most stack that an inlined function may take. In a coroutine that may
/// become a part of the frame.
static constexpr uint64_t StackLimit = 256;

static bool isSmall(const Function &Callee, unsigned Limit) {
  const DataLayout &Layout = Callee.getDataLayout();
  unsigned Count = 0;
  uint64_t Stack = 0;
  return all_of(instructions(Callee), [&](const Instruction &I) {
    const auto *Local = dyn_cast<AllocaInst>(&I);
    if (!Local)
      return I.isLifetimeStartOrEnd() || isa<GetElementPtrInst>(I) ||
             ++Count <= Limit;
    std::optional<TypeSize> Size = Local->getAllocationSize(Layout);
    if (!Local->isStaticAlloca() || !Size || Size->isScalable() ||
        Local->getAlign() > uint64_t{2} * Layout.getPointerSize())
      return false;
    Stack += Size->getFixedValue();
    return Stack <= StackLimit;
  });
}

/// Whether \p F asks which thread it is on. LLVM takes the answer for a
/// constant, and may move the question past a suspension of a coroutine that
/// \p F is inlined into.
static bool readsThreadIdentity(const Function &F) {
  return any_of(instructions(F), [](const Instruction &I) {
    const auto *Call = dyn_cast<CallBase>(&I);
    return Call && Call->doesNotAccessMemory() && !Call->isInlineAsm() &&
           is_contained({Intrinsic::ID{Intrinsic::not_intrinsic},
                         Intrinsic::ID{Intrinsic::threadlocal_address}},
                        Call->getIntrinsicID());
  });
}

bool inlineIfSmall(CallBase &Call, bool Insist, FunctionAnalysisManager &FAM) {
  Function &Caller = *Call.getFunction();
  Function *Callee = Call.getCalledFunction();
  if (!Callee || Callee == &Caller || Callee->isDeclaration() ||
      Callee->isInterposable() || Callee->isPresplitCoroutine() ||
      Callee->hasOptNone() || Call.isMustTailCall() ||
      Call.getAttributes().hasFnAttr(Attribute::NoInline) ||
      (!Insist && Callee->hasFnAttribute(Attribute::NoInline)))
    return false;
  if (!isSmall(*Callee,
               Caller.hasOptSize() ? InlineLimitForSize : InlineLimit) ||
      !isInlineViable(*Callee).isSuccess() ||
      !AttributeFuncs::areInlineCompatible(Caller, *Callee) ||
      !FAM.getResult<TargetIRAnalysis>(Caller).areInlineCompatible(&Caller,
                                                                   Callee))
    return false;
  if (Caller.isPresplitCoroutine() && readsThreadIdentity(*Callee)) {
    Call.setIsNoInline();
    return false;
  }
  InlineFunctionInfo Info;
  return InlineFunction(Call, Info, /*MergeAttributes=*/true).isSuccess();
}

void inlineUsersOf(Argument &Frame, FunctionAnalysisManager &FAM) {
  SmallVector<WeakVH> Calls;
  for (Instruction &I : instructions(*Frame.getParent()))
    if (auto *Call = dyn_cast<CallBase>(&I);
        Call && any_of(Call->args(), [&](Value *Argument) {
          return getUnderlyingObject(Argument) == &Frame;
        }))
      Calls.emplace_back(Call);
  for (Value *Call : Calls)
    if (Call)
      inlineIfSmall(cast<CallBase>(*Call), /*Insist=*/false, FAM);
}

} // namespace must_elide
