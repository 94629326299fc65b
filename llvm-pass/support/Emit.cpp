//===- Emit.cpp - Writing the pass's own functions ------------------------===//

#include "llvm-pass/support/Emit.h"
#include "llvm/IR/Module.h"

using namespace llvm;

namespace must_elide {

void emitIf(IRBuilderBase &Builder, Value *Condition, function_ref<void()> Then,
            MDNode *Weights) {
  Function *F = Builder.GetInsertBlock()->getParent();
  auto *Taken = BasicBlock::Create(F->getContext(), "", F);
  auto *After = BasicBlock::Create(F->getContext(), "", F);
  Builder.CreateCondBr(Condition, Taken, After, Weights);
  Builder.SetInsertPoint(Taken);
  Then();
  if (!Builder.GetInsertBlock()->getTerminator())
    Builder.CreateBr(After);
  Builder.SetInsertPoint(After);
}

static void callSanitizer(IRBuilderBase &Builder, StringRef Name, Value &From,
                          Value &Bytes) {
  FunctionCallee Callee =
      Builder.GetInsertBlock()->getModule()->getOrInsertFunction(
          Name, Builder.getVoidTy(), From.getType(), Bytes.getType());
  Builder.CreateCall(Callee, {&From, &Bytes})->setDoesNotThrow();
}

void emitPoison(IRBuilderBase &Builder, Value &From, Value &Bytes) {
  callSanitizer(Builder, "__asan_poison_memory_region", From, Bytes);
}

void emitUnpoison(IRBuilderBase &Builder, Value &From, Value &Bytes) {
  callSanitizer(Builder, "__asan_unpoison_memory_region", From, Bytes);
}

} // namespace must_elide
