//===- StoredAddresses.cpp - Guessing which frame a handle names ----------===//

#include "llvm-pass/fusing/StoredAddresses.h"
#include "llvm/Analysis/ValueTracking.h"
#include "llvm/IR/InstIterator.h"
#include "llvm/IR/IntrinsicInst.h"

using namespace llvm;

namespace must_elide {

/// These keep the work linear in the size of the function.
static constexpr unsigned MaxLearningRounds = 4;
static constexpr size_t MaxValuesFollowed = 32;
static constexpr size_t MaxGuessesForOne = 4;
static constexpr uint64_t MaxCopiedBytes = 64;

static bool addGuesses(SmallVectorImpl<FieldAddress> &To,
                       ArrayRef<FieldAddress> More) {
  size_t Before = To.size();
  for (FieldAddress Guess : More)
    if (To.size() < MaxGuessesForOne && !is_contained(To, Guess))
      To.push_back(Guess);
  return To.size() != Before;
}

SmallVector<FieldAddress, 2>
StoredAddresses::guess(Value &Pointer, SmallPtrSetImpl<Value *> &Seen) const {
  int64_t Offset = 0;
  Value *Base = Pointer.getType()->isPointerTy()
                    ? GetPointerBaseWithConstantOffset(&Pointer, Offset, Layout)
                    : &Pointer;
  SmallVector<FieldAddress, 2> Found;
  if (isa<AllocaInst, Argument>(Base) && Base->getType()->isPointerTy()) {
    auto Outer = Bound.find(Base);
    Found.push_back(Outer == Bound.end() ? FieldAddress(Base, 0)
                                         : Outer->second);
  } else if (Seen.size() == MaxValuesFollowed || !Seen.insert(Base).second) {
    return {};
  } else if (auto *Load = dyn_cast<LoadInst>(Base)) {
    for (FieldAddress Field : guess(*Load->getPointerOperand(), Seen))
      addGuesses(Found, Held.lookup(Field));
  } else if (isa<PHINode, SelectInst, PtrToIntInst, IntToPtrInst>(Base)) {
    for (Value *Operand : cast<Instruction>(Base)->operand_values())
      addGuesses(Found, guess(*Operand, Seen));
  }
  for (FieldAddress &Guess : Found)
    Guess.second += Offset;
  return Found;
}

SmallVector<FieldAddress, 2> StoredAddresses::guess(Value &Pointer) const {
  SmallPtrSet<Value *, MaxValuesFollowed> Seen;
  return guess(Pointer, Seen);
}

/// An await_suspend that is not inlined is taken to return the handle that its
/// awaiter has just been given.
static Value &handleBehind(Value &Next) {
  auto *Call = dyn_cast<CallBase>(&Next);
  if (!Call || Call->arg_empty() ||
      !Call->getArgOperand(0)->getType()->isPointerTy())
    return Next;
  for (Instruction *I = Call; I; I = I->getPrevNode())
    if (auto *Store = dyn_cast<StoreInst>(I);
        Store && Store->getPointerOperand()->getPointerOffsetFrom(
                     Call->getArgOperand(0), I->getDataLayout()) == 0)
      return *Store->getValueOperand();
  return Next;
}

SmallVector<FieldAddress, 2> StoredAddresses::guessNext(Value &Next) const {
  return guess(handleBehind(Next));
}

bool StoredAddresses::add(FieldAddress Field,
                          ArrayRef<FieldAddress> Addresses) {
  return !Addresses.empty() && addGuesses(Held[Field], Addresses);
}

bool StoredAddresses::learn(Instruction &I) {
  bool Learnt = false;
  if (auto *Store = dyn_cast<StoreInst>(&I)) {
    SmallVector<FieldAddress, 2> Addresses = guess(*Store->getValueOperand());
    if (!Addresses.empty())
      for (FieldAddress Field : guess(*Store->getPointerOperand()))
        Learnt |= add(Field, Addresses);
  } else if (auto *Copy = dyn_cast<MemTransferInst>(&I)) {
    auto *Bytes = dyn_cast<ConstantInt>(Copy->getLength());
    int64_t End = Bytes ? Bytes->getLimitedValue(MaxCopiedBytes) : 0;
    for (FieldAddress To : guess(*Copy->getRawDest()))
      for (FieldAddress From : guess(*Copy->getRawSource()))
        for (int64_t At = 0; At < End; At += Layout.getPointerSize())
          Learnt |= add({To.first, To.second + At},
                        Held.lookup({From.first, From.second + At}));
  }
  return Learnt;
}

void StoredAddresses::learn(Function &F) {
  bool Learnt = true;
  for (unsigned Round = 0; Learnt && Round != MaxLearningRounds; ++Round) {
    Learnt = false;
    for (Instruction &I : instructions(F))
      Learnt |= learn(I);
  }
}

} // namespace must_elide
