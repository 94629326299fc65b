//===- Calls.cpp - Pointing a call at another function --------------------===//

#include "llvm-pass/support/Calls.h"
#include "llvm-pass/support/Placeholders.h"
#include "llvm/IR/InlineAsm.h"

using namespace llvm;

namespace must_elide {

AttributeList withoutOwnMemory(AttributeList Attributes, LLVMContext &Context) {
  return Attributes.removeFnAttribute(Context, Attribute::Memory)
      .removeRetAttribute(Context, Attribute::NoAlias);
}

CallBase *replaceCall(CallBase &Call, FunctionCallee Callee,
                      ArrayRef<Value *> Last, ArrayRef<Value *> Bundle) {
  FunctionType *Type = Callee.getFunctionType();
  assert(Type->getReturnType() == Call.getType() &&
         Last.size() <= Type->getNumParams() &&
         "the callee does not fit the call");
  unsigned Fixed = Call.getFunctionType()->getNumParams();
  AttributeList Attributes = Call.getAttributes();
  if (!Last.empty())
    Attributes = withoutOwnMemory(Attributes, Call.getContext());
  SmallVector<Value *> Args;
  SmallVector<AttributeSet> ArgAttributes;
  auto Keep = [&](unsigned I) {
    ArgAttributes.resize(Args.size());
    ArgAttributes.push_back(Attributes.getParamAttrs(I));
    Args.push_back(Call.getArgOperand(I));
  };
  for (unsigned I = 0; I != Type->getNumParams() - Last.size(); ++I) {
    if (I < Fixed)
      Keep(I);
    else
      Args.push_back(Constant::getNullValue(Type->getParamType(I)));
  }
  append_range(Args, Last);
  for (unsigned I = Fixed; I != Call.arg_size(); ++I)
    Keep(I);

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
    New = InvokeInst::Create(Callee, Invoke->getNormalDest(),
                             Invoke->getUnwindDest(), Args, Bundles, "",
                             Call.getIterator());
  } else {
    auto *Plain =
        CallInst::Create(Callee, Args, Bundles, "", Call.getIterator());
    // A tail call must not see its caller's stack, and musttail needs matching
    // signatures.
    if (Call.isMustTailCall() && none_of(Last, IsaPred<AllocaInst>) &&
        Type == Call.getFunction()->getFunctionType())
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

CallInst &returnCall(BasicBlock &BB, FunctionCallee Callee,
                     const Function &Like, ArrayRef<Value *> Args,
                     ArrayRef<Value *> Bundle) {
  IRBuilder<> Builder(&BB);
  SmallVector<OperandBundleDef, 1> Bundles;
  if (!Bundle.empty())
    Bundles.emplace_back(BundleTag.str(), Bundle);
  CallInst *Call = Builder.CreateCall(Callee, Args, Bundles);
  Call->setCallingConv(Like.getCallingConv());
  Call->setAttributes(Like.getAttributes().removeFnAttributes(BB.getContext()));
  if (Call->getType()->isVoidTy())
    Builder.CreateRetVoid();
  else
    Builder.CreateRet(Call);
  return *Call;
}

Value *createOpaqueCopy(IRBuilderBase &Builder, Value &Word) {
  auto *Type = FunctionType::get(Word.getType(), Word.getType(),
                                 /*isVarArg=*/false);
  CallInst *Copy = Builder.CreateCall(
      InlineAsm::get(Type, "", "=r,0", /*hasSideEffects=*/false), &Word);
  Copy->setDoesNotAccessMemory();
  Copy->setDoesNotThrow();
  return Copy;
}

bool dropElisionHint(CallBase &Call) {
  Attribute::AttrKind Hint = Attribute::getAttrKindFromName("coro_elide_safe");
  if (Hint == Attribute::None || !Call.getAttributes().hasFnAttr(Hint))
    return false;
  Call.removeFnAttr(Hint);
  return true;
}

} // namespace must_elide
