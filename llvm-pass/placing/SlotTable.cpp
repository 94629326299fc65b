//===- SlotTable.cpp - What is left to do once frame sizes are known ------===//

#include "llvm-pass/placing/SlotTable.h"
#include "llvm-pass/placing/Pins.h"
#include "llvm-pass/support/Functions.h"
#include "llvm-pass/support/Placeholders.h"
#include "llvm/ADT/SetVector.h"
#include "llvm/IR/Instructions.h"

using namespace llvm;

namespace must_elide {

std::optional<Extent> PlacedCallee::extent() const {
  if (!OnCycle)
    return Needs;
  Extent All;
  SmallSetVector<const PlacedCallee *, 4> Members;
  Members.insert(this);
  for (size_t Next = 0; Next != Members.size(); ++Next) {
    const PlacedCallee *Member = Members[Next];
    Members.insert(Member->HandsOn.begin(), Member->HandsOn.end());
    if (!Member->Needs)
      return std::nullopt;
    All.Size = std::max(All.Size, Member->Needs->Size);
    All.Alignment = std::max(All.Alignment, Member->Needs->Alignment);
  }
  if (All.Size)
    All.Frames = {0};
  return All;
}

std::optional<unsigned> pendingSlot(const Instruction &I) {
  const auto *Call = dyn_cast<CallBase>(&I);
  if (!Call || !Call->hasOperandBundles())
    return std::nullopt;
  std::optional<OperandBundleUse> Bundle = Call->getOperandBundle(BundleTag);
  if (!Bundle || Bundle->Inputs.size() != 2)
    return std::nullopt;
  return cast<ConstantInt>(Bundle->Inputs.front())->getZExtValue();
}

CallBase *redirect(CallBase &Call, Function &Callee, Value *Slot,
                   ArrayRef<Value *> Bundle) {
  AttributeList Attributes = Call.getAttributes();
  SmallVector<Value *> Args(Call.args());
  SmallVector<AttributeSet> ArgAttributes;
  for (unsigned I = 0; I != Args.size(); ++I)
    ArgAttributes.push_back(Attributes.getParamAttrs(I));
  if (pendingSlot(Call)) {
    unsigned Old = slotOperand(*Call.getFunctionType());
    Args.erase(Args.begin() + Old);
    ArgAttributes.erase(ArgAttributes.begin() + Old);
  }
  if (Slot) {
    unsigned New = slotOperand(*Callee.getFunctionType());
    Args.insert(Args.begin() + New, Slot);
    ArgAttributes.insert(ArgAttributes.begin() + New, AttributeSet());
  }

  // The front end saw an indirect call, and may have protected it as one.
  SmallVector<OperandBundleDef> Bundles;
  Call.getOperandBundlesAsDefs(Bundles);
  erase_if(Bundles, [](const OperandBundleDef &B) {
    return B.getTag() == BundleTag || B.getTag() == "kcfi" ||
           B.getTag() == "ptrauth";
  });
  if (!Bundle.empty())
    Bundles.emplace_back(BundleTag.str(), Bundle);

  CallBase *New = nullptr;
  if (auto *Invoke = dyn_cast<InvokeInst>(&Call)) {
    New = InvokeInst::Create(&Callee, Invoke->getNormalDest(),
                             Invoke->getUnwindDest(), Args, Bundles, "",
                             Call.getIterator());
  } else {
    auto *Plain =
        CallInst::Create(&Callee, Args, Bundles, "", Call.getIterator());
    // A tail call must not see its caller's stack, and musttail needs matching
    // signatures.
    if (Call.isMustTailCall() && !isa_and_present<AllocaInst>(Slot) &&
        Callee.getFunctionType() == Call.getFunction()->getFunctionType())
      Plain->setTailCallKind(CallInst::TCK_MustTail);
    New = Plain;
  }
  New->setCallingConv(Call.getCallingConv());
  New->setAttributes(
      AttributeList::get(Call.getContext(), Attributes.getFnAttrs(),
                         Attributes.getRetAttrs(), ArgAttributes));
  New->copyMetadata(Call);
  New->takeName(&Call);
  Call.replaceAllUsesWith(New);
  Call.eraseFromParent();
  return New;
}

Function *declareCopy(Function &Model, StringRef Suffix, bool TakesSlot) {
  SmallVector<Type *> Params(Model.getFunctionType()->params());
  if (TakesSlot)
    Params.push_back(PointerType::getUnqual(Model.getContext()));
  Function *Copy = declareHidden(
      FunctionType::get(Model.getReturnType(), Params, Model.isVarArg()),
      Model.getName() + Suffix, Model);
  unpin(*Copy);
  if (TakesSlot)
    Copy->getArg(Model.arg_size())->setName("slot");
  return Copy;
}

} // namespace must_elide
