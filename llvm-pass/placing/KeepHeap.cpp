//===- KeepHeap.cpp - Making sure that a frame is allocated ---------------===//

#include "llvm-pass/placing/KeepHeap.h"
#include "llvm-pass/support/Calls.h"
#include "llvm-pass/support/CoroIntrinsics.h"
#include "llvm/IR/IRBuilder.h"
#include "llvm/IR/InlineAsm.h"

using namespace llvm;

namespace must_elide {

void keepHeap(Function &F) {
  assert(F.isPresplitCoroutine() &&
         "CoroSplit may have dropped its allocation");
  CoroProtocol Protocol = CoroProtocol::find(F);
  if (!Protocol.Begin)
    return;

  // Without coro.alloc, CoroElide and CoroSplit take the memory as given.
  for (CallBase *Alloc : Protocol.Allocs) {
    Alloc->replaceAllUsesWith(ConstantInt::getTrue(F.getContext()));
    Alloc->eraseFromParent();
  }

  // LLVM also removes an allocation whose every use it can see, so give this
  // one a use that it cannot.
  IRBuilder<> Builder(Protocol.Begin);
  Value *Memory = Protocol.Begin->getArgOperand(1);
  auto *Type = FunctionType::get(Builder.getVoidTy(), Memory->getType(), false);
  Builder
      .CreateCall(InlineAsm::get(Type, "", "r", /*hasSideEffects=*/true),
                  Memory)
      ->setDoesNotThrow();
}

void keepHeap(CallBase &Call) {
  // CoroElide works on inlined ramps only.
  Call.removeFnAttr(Attribute::AlwaysInline);
  Call.setIsNoInline();
  dropElisionHint(Call);
}

} // namespace must_elide
