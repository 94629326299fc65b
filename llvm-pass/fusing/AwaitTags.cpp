//===- AwaitTags.cpp - Which await is for which slot ----------------------===//

#include "llvm-pass/fusing/AwaitTags.h"
#include "llvm-pass/fusing/Resumptions.h"
#include "llvm-pass/fusing/SlotEnds.h"
#include "llvm-pass/placing/SlotTable.h"
#include "llvm-pass/support/Compat.h"
#include "llvm-pass/support/CoroIntrinsics.h"
#include "llvm-pass/support/Placeholders.h"
#include "llvm/ADT/SetVector.h"
#include "llvm/Analysis/ValueTracking.h"
#include "llvm/IR/InstIterator.h"

using namespace llvm;

namespace must_elide {

static constexpr StringLiteral TagNames[] = {"await", "await.returns",
                                             "await.source", "await.eager"};

/// How many values are followed from one call, which keeps the search linear.
static constexpr size_t SearchLimit = 64;

/// Where \p Call leaves its result. One that has none may be a constructor.
static Value *resultOf(CallBase &Call) {
  for (Use &Argument : Call.args())
    if (Call.paramHasAttr(Argument.getOperandNo(), Attribute::StructRet))
      return getUnderlyingObject(Argument);
  if (!Call.getType()->isVoidTy() && !Call.use_empty())
    return &Call;
  return Call.arg_empty() ? nullptr
                          : getUnderlyingObject(Call.getArgOperand(0));
}

/// What \p U may put its operand \p V, or the contents of that, into.
static Value *flowsInto(Value &V, User &U) {
  if (auto *Store = dyn_cast<StoreInst>(&U))
    return Store->getValueOperand() == &V
               ? getUnderlyingObject(Store->getPointerOperand())
               : nullptr;
  if (auto *Copy = dyn_cast<MemTransferInst>(&U))
    return getUnderlyingObject(Copy->getRawDest());
  if (auto *Call = dyn_cast<CallBase>(&U))
    return Call->getIntrinsicID() || pendingSlot(*Call) ||
                   Call->getType()->isIntegerTy(1)
               ? nullptr
               : resultOf(*Call);
  return isa<GetElementPtrInst, CastInst, LoadInst, PHINode, SelectInst,
             ExtractValueInst, InsertValueInst>(U)
             ? &U
             : nullptr;
}

/// Follows \p From as far as the awaiters that it gets into.
TaskUses::TaskUses(ArrayRef<Value *> From) {
  SmallSetVector<Value *, 16> Reached(From.begin(), From.end());
  for (size_t Next = 0; Next != Reached.size() && Next != SearchLimit; ++Next) {
    Value *V = Reached[Next];
    bool IsAwaiter = false;
    for (User *U : V->users()) {
      if (!isAwaitSuspend(U) || U->getOperand(AwaitAwaiter) != V)
        continue;
      IsAwaiter = true;
      Awaits.push_back(cast<CallBase>(U));
    }
    if (IsAwaiter)
      continue;
    for (User *U : V->users()) {
      if (auto *Into = dyn_cast_if_present<Instruction>(flowsInto(*V, *U)))
        Reached.insert(Into);
      if (auto *Taker = dyn_cast<CallBase>(U); Taker && pendingSlot(*Taker))
        Takers.push_back(Taker);
    }
  }
}

TaskUses TaskUses::of(CallBase &Call) {
  Value *Result = resultOf(Call);
  // A constant's users, if LLVM lists them at all, are in any function.
  TaskUses Uses(isa_and_present<Instruction, Argument>(Result)
                    ? ArrayRef(Result)
                    : ArrayRef<Value *>());
  erase(Uses.Takers, &Call);
  return Uses;
}

SmallVector<CallBase *, 1> TaskUses::findAwaitsOfResults() const {
  SmallVector<Value *> Results;
  for (CallBase *Await : Awaits) {
    Value *Awaiter = Await->getArgOperand(AwaitAwaiter);
    for (User *U : Awaiter->users())
      if (auto *Into =
              dyn_cast_if_present<Instruction>(flowsInto(*Awaiter, *U));
          Into &&
          (Into->getType()->isPointerTy() || Into->getType()->isStructTy()))
        Results.push_back(Into);
  }
  SmallVector<CallBase *, 1> Found = TaskUses(Results).Awaits;
  erase_if(Found, [&](CallBase *Await) { return is_contained(Awaits, Await); });
  return Found;
}

void AwaitTag::insert(CallBase &Before, Value &Slot, unsigned Id, Kind Is) {
  assert((Is == Starts ||
          (isAwaitSuspend(&Before) &&
           (Is == Returns) !=
               isIntrinsic(&Before, Intrinsic::coro_await_suspend_handle))) &&
         "the tag does not fit its await");
  IRBuilder<> Builder(&Before);
  FunctionCallee Tag = declarePlaceholder(
      *Before.getModule(), TagNames[Is], Builder.getVoidTy(),
      {Slot.getType(), Builder.getInt32Ty(), Builder.getInt64Ty()});
  Builder.CreateCall(Tag, {&Slot, Builder.getInt32(Id), Builder.getInt64(0)})
      ->setOnlyAccessesInaccessibleMemory();
}

SmallVector<AwaitTag, 4> AwaitTag::findAll(Function &F) {
  SmallVector<AwaitTag, 4> Tags;
  for (Instruction &I : instructions(F))
    if (isa<CallBase>(I))
      for (Kind Is : {Transfers, Returns, Source, Starts})
        if (isPlaceholderCall(I, TagNames[Is]))
          Tags.push_back({cast<CallBase>(I), Is});
  return Tags;
}

bool AwaitTag::isWellFormed() const {
  return isa<CallInst>(Call) && Call->getType()->isVoidTy() &&
         Call->arg_size() == 3 &&
         slot().getType() == PointerType::getUnqual(Call->getContext()) &&
         Call->getArgOperand(1)->getType()->isIntegerTy(32) &&
         Call->getArgOperand(2)->getType()->isIntegerTy(64) &&
         all_of(drop_begin(Call->args()), IsaPred<ConstantInt>);
}

uint64_t AwaitTag::operand(unsigned I) const {
  assert(isWellFormed() && "the optimiser has merged or changed a tag");
  return cast<ConstantInt>(Call->getArgOperand(I))->getZExtValue();
}

// The intrinsic does nothing with the awaiter but pass it to the wrapper.
void AwaitTag::describeAwaiter() const {
  assert(Call->getFunction()->isPresplitCoroutine() &&
         "the split has lowered the await");
  // An awaiter that is not captured may be left on the machine stack.
  constexpr uint64_t MaxBytes = 64;
  auto *Await = dyn_cast<CallBase>(Call->getNextNode());
  if (!Await || !isAwaitSuspend(Await))
    return;
  auto *Wrapper = dyn_cast<Function>(Await->getArgOperand(AwaitWrapper));
  auto *Awaiter = dyn_cast<AllocaInst>(Await->getArgOperand(AwaitAwaiter));
  std::optional<TypeSize> Size =
      Awaiter ? Awaiter->getAllocationSize(Call->getDataLayout())
              : std::nullopt;
  if (!Wrapper || Wrapper->arg_empty() || !Size ||
      Size->getKnownMinValue() > MaxBytes ||
      !Wrapper->getArg(0)->onlyReadsMemory() ||
      !Wrapper->getArg(0)->hasNoCaptureAttr())
    return;
  Await->addParamAttr(AwaitAwaiter, Attribute::ReadOnly);
  Await->addParamAttr(AwaitAwaiter, noCapture(Call->getContext()));
}

static Instruction *previousInChain(Instruction &I) {
  if (Instruction *Previous = I.getPrevNode())
    return Previous;
  BasicBlock *Before = I.getParent()->getSinglePredecessor();
  return Before ? Before->getTerminator() : nullptr;
}

// CoroSplit leaves no unreachable blocks, so neither chain is a cycle.
bool AwaitTag::findIndex(const std::optional<Dispatch> &Entry) {
  assert(hasResumeType(*Call->getFunction()) &&
         "only a resume function has a dispatch");
  ConstantInt *Index = nullptr;
  for (Instruction *I = Call; Entry && I && !Index; I = previousInChain(*I))
    Index = Entry->Index.storedBy(*I, *Call->getFunction()->getArg(0));
  if (Index)
    Call->setArgOperand(2, ConstantInt::get(Call->getArgOperand(2)->getType(),
                                            Index->getZExtValue()));
  return Index || !Entry;
}

bool AwaitTag::moveToTransfer() {
  BasicBlock *BB = Call->getParent();
  while (BB && !transferIn(*BB)) {
    auto *Invoke = dyn_cast<InvokeInst>(BB->getTerminator());
    BB = Invoke ? Invoke->getNormalDest() : BB->getSingleSuccessor();
    if (BB && !BB->getSinglePredecessor())
      return false;
  }
  CallInst *Transfer = BB ? transferIn(*BB) : nullptr;
  if (Transfer)
    Call->moveBefore(*BB, Transfer->getPrevNode()->getIterator());
  return Transfer;
}

// The tag dominates what it finds, and so does the address of its slot.
CallBase *AwaitTag::resumption() const {
  constexpr size_t MaxBlocks = 8;
  SmallSetVector<Instruction *, MaxBlocks> Starts;
  Starts.insert(Call->getNextNode());
  for (size_t Next = 0; Next != Starts.size() && Next != MaxBlocks; ++Next) {
    for (Instruction *I = Starts[Next]; I; I = I->getNextNode()) {
      if (resumedBy(*I) && !cast<CallBase>(I)->isMustTailCall())
        return cast<CallBase>(I);
      // The await is over by the end of any slot, and by the next await.
      if (slotEndedBy(*I) || isPlaceholderCall(*I, TagNames[Returns]))
        break;
      if (I->isTerminator())
        for (BasicBlock *After : successors(I))
          if (!After->isEHPad() && After->getSinglePredecessor())
            Starts.insert(&After->front());
    }
  }
  return nullptr;
}

} // namespace must_elide
