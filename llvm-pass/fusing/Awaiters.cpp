//===- Awaiters.cpp - Reading an awaiter before writing elsewhere ---------===//

#include "llvm-pass/fusing/Awaiters.h"
#include "llvm-pass/support/CoroIntrinsics.h"

using namespace llvm;

namespace must_elide {

/// Whether only \p Await is given \p Address, or one that is made from it.
static bool isOnlyGivenTo(const Value &Address, const CallBase &Await) {
  return all_of(Address.uses(), [&](const Use &U) {
    const User *By = U.getUser();
    if (isa<GetElementPtrInst>(By))
      return isOnlyGivenTo(*By, Await);
    if (isa<StoreInst>(By))
      return U.getOperandNo() == StoreInst::getPointerOperandIndex();
    return isa<LoadInst, LifetimeIntrinsic, MemIntrinsic>(By) ||
           (By == &Await && U.getOperandNo() == AwaitAwaiter);
  });
}

/// Whether \p Pointer is \p Awaiter, or is made from it and constants alone.
static bool isFieldOf(const Value &Pointer, const Argument &Awaiter) {
  const auto *Address = dyn_cast<GetElementPtrInst>(&Pointer);
  if (!Address)
    return &Pointer == &Awaiter;
  return Address->isInBounds() && Address->hasAllConstantIndices() &&
         isFieldOf(*Address->getPointerOperand(), Awaiter);
}

static void hoistReads(Argument &Awaiter) {
  BasicBlock &Entry = Awaiter.getParent()->getEntryBlock();
  StoreInst *FirstStore = nullptr;
  for (Instruction &I : make_early_inc_range(Entry)) {
    auto *Store = dyn_cast<StoreInst>(&I);
    auto *Load = dyn_cast<LoadInst>(&I);
    if (Store && Store->isSimple()) {
      FirstStore = FirstStore ? FirstStore : Store;
    } else if (I.mayHaveSideEffects()) {
      return;
    } else if (FirstStore &&
               isFieldOf(Load ? *Load->getPointerOperand() : I, Awaiter)) {
      I.moveBefore(Entry, FirstStore->getIterator());
    }
  }
}

void readAwaitersFirst(Function &Coroutine, FunctionAnalysisManager &FAM) {
  assert(Coroutine.isPresplitCoroutine() &&
         "an awaiter is a local only until the split");
  for (CallBase *Await :
       findIntrinsics(Coroutine, Intrinsic::coro_await_suspend_handle)) {
    auto *Wrapper = dyn_cast<Function>(Await->getArgOperand(AwaitWrapper));
    auto *Awaiter = dyn_cast<AllocaInst>(Await->getArgOperand(AwaitAwaiter));
    if (!Wrapper || !Wrapper->hasLocalLinkage() || !Wrapper->hasOneUse() ||
        Wrapper->arg_empty() || !Wrapper->getArg(0)->onlyReadsMemory() ||
        !Wrapper->getArg(0)->hasNoCaptureAttr() || !Awaiter ||
        !isOnlyGivenTo(*Awaiter, *Await))
      continue;
    hoistReads(*Wrapper->getArg(0));
    FAM.invalidate(*Wrapper, PreservedAnalyses::none());
  }
}

} // namespace must_elide
