//===- SlotEnds.cpp - Where the bytes of a slot are dead ------------------===//

#include "llvm-pass/fusing/SlotEnds.h"
#include "llvm-pass/placing/Boundaries.h"
#include "llvm-pass/support/CoroIntrinsics.h"
#include "llvm/IR/IRBuilder.h"
#include "llvm/IR/InstIterator.h"
#include "llvm/IR/Module.h"

using namespace llvm;

namespace must_elide {

/// The low byte of this global's address is the garbage. LLVM would delete a
/// write of `undef`.
static constexpr StringLiteral GarbageName = "must_elide.placeholder.garbage";

/// The starts of \p Slot, and the ends that they lead to. At any other end,
/// CoroSplit may have given its bytes to another variable.
static SmallVector<Instruction *> findLiveEnds(AllocaInst &Slot) {
  SmallVector<Instruction *> Worklist, Ends;
  for (User *U : Slot.users())
    if (isIntrinsic(U, Intrinsic::lifetime_start))
      Worklist.push_back(
          Ends.emplace_back(cast<Instruction>(U)->getNextNode()));

  SmallPtrSet<BasicBlock *, 16> Seen;
  while (!Worklist.empty()) {
    Instruction *I = Worklist.pop_back_val();
    BasicBlock *BB = I->getParent();
    while (I && !(isIntrinsic(I, Intrinsic::lifetime_end) &&
                  is_contained(I->operands(), &Slot)))
      I = I->getNextNode();
    if (I) {
      if (!is_contained(Ends, I))
        Ends.push_back(I);
      continue;
    }
    // Nor does CoroSplit follow the way that a suspension returns by.
    auto *Switch = dyn_cast<SwitchInst>(BB->getTerminator());
    bool Suspends =
        Switch && isIntrinsic(Switch->getCondition(), Intrinsic::coro_suspend);
    for (BasicBlock *Next : successors(BB))
      if (!(Suspends && Next == Switch->getDefaultDest()) &&
          Seen.insert(Next).second)
        Worklist.push_back(&Next->front());
  }
  return Ends;
}

void markSlotEnds(AllocaInst &Slot) {
  assert(Slot.getFunction()->isPresplitCoroutine() &&
         "CoroSplit has erased its lifetime markers");
  Module &M = *Slot.getModule();
  Type *Byte = Type::getInt8Ty(M.getContext());
  Constant *Garbage =
      ConstantExpr::getPtrToInt(M.getOrInsertGlobal(GarbageName, Byte), Byte);
  uint64_t Size = Slot.getAllocationSize(M.getDataLayout())->getFixedValue();
  for (Instruction *End : findLiveEnds(Slot))
    IRBuilder<>(End).CreateMemSet(&Slot, Garbage, Size, Slot.getAlign());
}

const Value *slotEndedBy(const Instruction &I) {
  const auto *Fill = dyn_cast<MemSetInst>(&I);
  const auto *Byte = Fill ? dyn_cast<ConstantExpr>(Fill->getValue()) : nullptr;
  return Byte && Byte->getOperand(0)->getName() == GarbageName
             ? Fill->getRawDest()
             : nullptr;
}

static bool covers(const MemSetInst &Outer, const MemSetInst &Inner) {
  std::optional<int64_t> Offset = Inner.getRawDest()->getPointerOffsetFrom(
      Outer.getRawDest(), Outer.getDataLayout());
  auto Bytes = [](const MemSetInst &End) {
    return cast<ConstantInt>(End.getLength())->getZExtValue();
  };
  return Offset && *Offset >= 0 && *Offset + Bytes(Inner) <= Bytes(Outer);
}

void mergeSlotEnds(Function &Start) {
  for (BasicBlock &BB : Start) {
    MemSetInst *Last = nullptr;
    for (Instruction &I : make_early_inc_range(BB)) {
      if (!slotEndedBy(I)) {
        if ((I.mayReadOrWriteMemory() || I.mayHaveSideEffects()) &&
            !isBoundary(I))
          Last = nullptr;
        continue;
      }
      auto &End = cast<MemSetInst>(I);
      if (Last && covers(*Last, End)) {
        End.eraseFromParent();
        continue;
      }
      if (Last && covers(End, *Last))
        Last->eraseFromParent();
      Last = &End;
    }
  }
}

void eraseSlotEnds(Function &F) {
  for (Instruction &I : make_early_inc_range(instructions(F)))
    if (slotEndedBy(I))
      I.eraseFromParent();
}

void eraseSlotEnds(Module &M) {
  if (GlobalVariable *Garbage = M.getNamedGlobal(GarbageName)) {
    Garbage->replaceAllUsesWith(UndefValue::get(Garbage->getType()));
    Garbage->eraseFromParent();
  }
}

} // namespace must_elide
