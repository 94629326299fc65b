//===- ElidedCode.cpp - Where the code of an elided coroutine may end up --===//

#include "llvm-pass/placing/ElidedCode.h"
#include "llvm-pass/support/CoroIntrinsics.h"
#include "llvm-pass/support/Functions.h"
#include "llvm/IR/IRBuilder.h"
#include "llvm/IR/InstIterator.h"

using namespace llvm;

namespace must_elide {

static constexpr StringLiteral LabelAttribute = "must-elide-elided";

static CallInst &insertSideEffect(Instruction &Before) {
  IRBuilder<> Builder(&Before);
  return *Builder.CreateIntrinsic(Builder.getVoidTy(), Intrinsic::sideeffect,
                                  {});
}

void labelElidedCall(CallBase &Call) {
  if (!Call.getFunction()->hasOptNone())
    insertSideEffect(Call).addFnAttr(
        Attribute::get(Call.getContext(), LabelAttribute));
}

static bool isLabel(const Instruction &I) {
  return isIntrinsic(&I, Intrinsic::sideeffect) &&
         cast<CallBase>(I).getAttributes().hasFnAttr(LabelAttribute);
}

bool holdsElidedCode(const Function &F) {
  return any_of(instructions(F), isLabel);
}

void finishElidedCode(Function &F, bool MoreIsSplit) {
  if (!holdsElidedCode(F))
    return;
  for (Instruction &I : make_early_inc_range(instructions(F)))
    if (isLabel(I))
      I.eraseFromParent();
  // A body that is only there to be inlined may have no symbol.
  if (!MoreIsSplit || F.isDeclarationForLinker())
    return;
  keepOutOfLine(F);
  insertSideEffect(*F.getEntryBlock().getFirstNonPHIOrDbgOrAlloca());
}

} // namespace must_elide
