//===- ThreadAnchors.cpp - Keeping a question on the thread that asks it --===//

#include "llvm-pass/placing/ThreadAnchors.h"
#include "llvm-pass/support/CoroIntrinsics.h"
#include "llvm-pass/support/Placeholders.h"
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
    if (isPlaceholder(*Callee))
      continue;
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

/// A call that touches memory is not moved past a suspension, which may write
/// any. But an accessor such as `int *current()` may be inlined at link time.
static bool needsAnchor(const CallBase &Call) {
  bool MayMove = (Call.doesNotAccessMemory() && !Call.mayHaveSideEffects()) ||
                 Call.arg_empty();
  return MayMove && !Call.use_empty() &&
         !Call.getAttributes().hasFnAttr(Anchored) && mayAskForThread(Call);
}

/// Null if only a phi can use the result of \p Call, and so anchors it.
static Instruction *placeBehind(CallBase &Call) {
  if (auto *Invoke = dyn_cast<InvokeInst>(&Call)) {
    BasicBlock *Next = Invoke->getNormalDest();
    return Next->getSinglePredecessor() ? &*Next->getFirstInsertionPt()
                                        : nullptr;
  }
  return Call.isMustTailCall() ? nullptr : Call.getNextNode();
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
    auto *Call = dyn_cast<CallBase>(&I);
    Instruction *Behind =
        Call && needsAnchor(*Call) ? placeBehind(*Call) : nullptr;
    if (!Behind)
      continue;
    IRBuilder<> Builder(Behind);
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
