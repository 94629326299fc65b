//===- Resumptions.cpp - Calls that resume a coroutine --------------------===//

#include "llvm-pass/fusing/Resumptions.h"
#include "llvm-pass/support/CoroIntrinsics.h"
#include "llvm/IR/GlobalVariable.h"
#include "llvm/IR/InstIterator.h"
#include "llvm/IR/PatternMatch.h"
#include "llvm/Transforms/Utils/Local.h"

using namespace llvm;

namespace must_elide {

Value *resumedBy(const Instruction &I) {
  using namespace PatternMatch;
  const auto *Call = dyn_cast<CallBase>(&I);
  if (!Call || Call->arg_size() != 1 || !Call->getType()->isVoidTy() ||
      !isIntrinsic(Call->getCalledOperand(), Intrinsic::coro_subfn_addr))
    return nullptr;
  const auto &Lookup = cast<CallBase>(*Call->getCalledOperand());
  return Lookup.getArgOperand(0) == Call->getArgOperand(0) &&
                 match(Lookup.getArgOperand(1), m_Zero())
             ? Call->getArgOperand(0)
             : nullptr;
}

void setResumed(CallBase &Resumption, Value &Handle) {
  auto &Old = cast<CallBase>(*Resumption.getCalledOperand());
  auto &Lookup = cast<CallBase>(*Old.clone());
  Lookup.insertInto(Resumption.getParent(), Resumption.getIterator());
  // What was known of the old handle need not hold for the new one.
  for (CallBase *Call : {&Lookup, &Resumption}) {
    Call->setArgOperand(0, &Handle);
    Call->setAttributes(
        Call->getAttributes().removeParamAttributes(Call->getContext(), 0));
  }
  Resumption.setCalledOperand(&Lookup);
  if (Old.use_empty()) {
    Lookup.takeName(&Old);
    Old.eraseFromParent();
  }
}

bool isNoopHandle(const Value &Handle) {
  if (!isa<GlobalVariable>(Handle))
    return isIntrinsic(&Handle, Intrinsic::coro_noop);
  // What LLVM lowers that intrinsic to, and the frame that libstdc++ spells out
  // in its place.
  StringRef Name = Handle.getName();
  return Name.starts_with("NoopCoro.Frame.Const") ||
         (Name.starts_with("_ZNSt") &&
          Name.ends_with("22noop_coroutine_promiseEE5_S_frE"));
}

bool eraseNoopResumptions(Function &F) {
  SmallVector<CallBase *> Calls;
  for (Instruction &I : instructions(F))
    if (Value *Handle = resumedBy(I); Handle && isNoopHandle(*Handle))
      Calls.push_back(cast<CallBase>(&I));
  for (CallBase *Call : Calls) {
    if (auto *Invoke = dyn_cast<InvokeInst>(Call))
      Call = changeToCall(Invoke);
    Value *Lookup = Call->getCalledOperand();
    Call->eraseFromParent();
    if (Lookup->use_empty())
      cast<Instruction>(Lookup)->eraseFromParent();
  }
  return !Calls.empty();
}

} // namespace must_elide
