//===- CoroIntrinsics.cpp - Finding the parts of a coroutine --------------===//

#include "llvm-pass/support/CoroIntrinsics.h"
#include "llvm/IR/CFG.h"
#include "llvm/IR/InstIterator.h"
#include "llvm/IR/Module.h"

using namespace llvm;

namespace must_elide {

namespace {
enum CoroIdOperand : uint8_t { IdAlignment, IdPromise, IdCoroutine, IdParts };
} // namespace

SmallVector<CallBase *> findIntrinsics(Function &F, Intrinsic::ID ID) {
  SmallVector<CallBase *> Found;
  for (Instruction &I : instructions(F))
    if (isIntrinsic(&I, ID))
      Found.push_back(cast<CallBase>(&I));
  return Found;
}

CoroProtocol CoroProtocol::find(Function &Body, const Function &Coroutine) {
  CoroProtocol P;
  for (CallBase *Id : findIntrinsics(Body, Intrinsic::coro_id)) {
    // CoroEarly fills in the operand.
    const Value *Owner = Id->getArgOperand(IdCoroutine)->stripPointerCasts();
    if (Owner == &Coroutine || isa<ConstantPointerNull>(Owner)) {
      P.Id = Id;
      break;
    }
  }
  if (!P.Id)
    return P;

  for (User *U : P.Id->users()) {
    if (isIntrinsic(U, Intrinsic::coro_begin))
      P.Begin = cast<CallBase>(U);
    else if (isIntrinsic(U, Intrinsic::coro_alloc))
      P.Allocs.push_back(cast<CallBase>(U));
    else if (isIntrinsic(U, Intrinsic::coro_free))
      P.Frees.push_back(cast<CallBase>(U));
  }
  return P;
}

void CoroProtocol::reassign(Function &Copy, const Function &Model) {
  if (CallBase *Id = find(Copy, Model).Id)
    Id->setArgOperand(IdCoroutine, Constant::getNullValue(Copy.getType()));
}

Align heapAlignment(Function &F) {
  CallBase *Id = F.isPresplitCoroutine() ? CoroProtocol::find(F).Id : nullptr;
  const auto *Stated =
      Id ? dyn_cast<ConstantInt>(Id->getArgOperand(IdAlignment)) : nullptr;
  if (Stated && Stated->getValue().isPowerOf2())
    return Align(Stated->getZExtValue());
  return Align(uint64_t{2} * F.getDataLayout().getPointerSize());
}

Function *CoroProtocol::part(Part Which) const {
  if (!Id)
    return nullptr;
  auto *Table =
      dyn_cast<GlobalVariable>(Id->getArgOperand(IdParts)->stripPointerCasts());
  if (!Table || !Table->hasInitializer())
    return nullptr;
  return dyn_cast_or_null<Function>(
      Table->getInitializer()->getAggregateElement(Which));
}

BasicBlock *resumeSuccessor(CallBase &Suspend) {
  auto *Switch = dyn_cast<SwitchInst>(Suspend.getParent()->getTerminator());
  if (!Switch || Switch->getCondition() != &Suspend)
    return nullptr;
  auto *Resumed = ConstantInt::get(cast<IntegerType>(Suspend.getType()), 0);
  return Switch->findCaseValue(Resumed)->getCaseSuccessor();
}

SmallPtrSet<BasicBlock *, 32> findResumedBlocks(Function &F) {
  SmallPtrSet<BasicBlock *, 32> Seen;
  SmallVector<BasicBlock *> Worklist;
  auto Reach = [&](BasicBlock *BB) {
    if (Seen.insert(BB).second)
      Worklist.push_back(BB);
  };

  SmallPtrSet<BasicBlock *, 8> Exits;
  for (CallBase *End : findIntrinsics(F, Intrinsic::coro_end))
    Exits.insert(End->getParent());
  for (CallBase *Suspend : findIntrinsics(F, Intrinsic::coro_suspend)) {
    BasicBlock *Resumed = resumeSuccessor(*Suspend);
    if (Resumed || isFinalSuspend(*Suspend))
      Exits.insert(Suspend->getParent());
    if (!isFinalSuspend(*Suspend))
      Reach(Resumed ? Resumed : Suspend->getParent());
  }

  while (!Worklist.empty())
    if (BasicBlock *BB = Worklist.pop_back_val(); !Exits.contains(BB))
      for_each(successors(BB), Reach);
  return Seen;
}

} // namespace must_elide
