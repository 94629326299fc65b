//===- ThreadAnchors.cpp - Keeping a question on the thread that asks it --===//

#include "llvm-pass/placing/ThreadAnchors.h"
#include "llvm-pass/support/CoroIntrinsics.h"
#include "llvm/ADT/SetVector.h"
#include "llvm/IR/IRBuilder.h"
#include "llvm/IR/InstIterator.h"
#include "llvm/IR/Module.h"
#include "llvm/Transforms/Utils/Local.h"

using namespace llvm;

namespace must_elide {

/// On a call that has its anchor.
static constexpr StringLiteral Anchored = "must-elide-anchored";

/// Whether the result of \p Call may depend on the thread, for all that can be
/// seen of the code that it runs.
static bool mayAskForThread(const CallBase &Call) {
  SmallSetVector<const CallBase *, 8> Calls;
  Calls.insert(&Call);
  SmallPtrSet<const Function *, 8> Seen;
  for (size_t Next = 0; Next != Calls.size(); ++Next) {
    const Function *Callee = Calls[Next]->getCalledFunction();
    if (!Callee)
      return true;
    Intrinsic::ID ID = Callee->getIntrinsicID();
    if (ID ? ID == Intrinsic::threadlocal_address ||
                 ID == Intrinsic::thread_pointer
           : Callee->isDeclaration() || Callee->isInterposable())
      return true;
    if (Seen.insert(Callee).second)
      for (const Instruction &I : instructions(*Callee))
        if (const auto *Inner = dyn_cast<CallBase>(&I))
          Calls.insert(Inner);
  }
  return false;
}

/// LLVM moves no other call past a suspension, which may write any memory.
static bool needsAnchor(const CallInst &Call) {
  return !Call.use_empty() && Call.doesNotAccessMemory() &&
         !Call.mayHaveSideEffects() &&
         !Call.getAttributes().hasFnAttr(Anchored) && mayAskForThread(Call);
}

/// An integer that cannot be computed without \p V, or null if it has none.
static Value *someIntegerOf(IRBuilderBase &Builder, Value &V) {
  Type *Of = V.getType();
  if (Of->isEmptyTy())
    return nullptr;
  if (Of->isAggregateType())
    return someIntegerOf(Builder, *Builder.CreateExtractValue(&V, 0));
  if (Of->isVectorTy())
    return someIntegerOf(Builder,
                         *Builder.CreateExtractElement(&V, uint64_t{0}));
  if (!Of->isIntOrPtrTy() && !Of->isFloatingPointTy())
    return nullptr;
  const DataLayout &Layout = Builder.GetInsertBlock()->getDataLayout();
  return Builder.CreateBitOrPointerCast(
      &V, Builder.getIntNTy(Layout.getTypeSizeInBits(Of)));
}

bool addThreadAnchors(Function &Coroutine) {
  assert(Coroutine.isPresplitCoroutine() && "it has no suspension left");
  bool Changed = false;
  for (Instruction &I : instructions(Coroutine)) {
    auto *Call = dyn_cast<CallInst>(&I);
    if (!Call || !needsAnchor(*Call))
      continue;
    IRBuilder<> Builder(Call->getNextNode());
    Constant *NoText = Constant::getNullValue(Builder.getPtrTy());
    if (Value *Result = someIntegerOf(Builder, *Call))
      Builder.CreateIntrinsic(Intrinsic::annotation,
                              {Result->getType(), NoText->getType()},
                              {Result, NoText, NoText, Builder.getInt32(~0U)});
    Call->addFnAttr(Attribute::get(Call->getContext(), Anchored));
    Changed = true;
  }
  return Changed;
}

/// An annotation from the source has a text.
static bool isAnchor(const Instruction &I) {
  return isIntrinsic(&I, Intrinsic::annotation) && I.use_empty() &&
         isa<ConstantPointerNull>(I.getOperand(1));
}

void eraseThreadAnchors(Function &F) {
  SmallVector<WeakTrackingVH> Operands;
  for (Instruction &I : make_early_inc_range(instructions(F))) {
    if (isAnchor(I)) {
      Operands.emplace_back(I.getOperand(0));
      I.eraseFromParent();
    } else if (auto *Call = dyn_cast<CallBase>(&I);
               Call && Call->getAttributes().hasFnAttr(Anchored)) {
      Call->removeFnAttr(Anchored);
    }
  }
  RecursivelyDeleteTriviallyDeadInstructionsPermissive(Operands);
}

} // namespace must_elide
