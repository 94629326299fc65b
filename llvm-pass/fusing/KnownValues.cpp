//===- KnownValues.cpp - Constants and addresses that pass through memory -===//

#include "llvm-pass/fusing/KnownValues.h"
#include "llvm-pass/fusing/Resumptions.h"
#include "llvm-pass/placing/Boundaries.h"
#include "llvm-pass/support/CoroIntrinsics.h"
#include "llvm/Analysis/ConstantFolding.h"
#include "llvm/IR/CFG.h"
#include "llvm/IR/Dominators.h"
#include "llvm/IR/IRBuilder.h"
#include "llvm/IR/IntrinsicInst.h"

using namespace llvm;

namespace must_elide {

/// The most fields that are known at once, and visits of a block.
static constexpr size_t MaxCells = 96;
static constexpr unsigned MaxVisits = 24;
/// How far a branch may be from the load that it tests.
static constexpr unsigned MaxBlocksBack = 3;

std::optional<int64_t> constantOffset(const GetElementPtrInst &Field) {
  const DataLayout &Layout = Field.getDataLayout();
  APInt Offset(Layout.getIndexTypeSizeInBits(Field.getType()), 0);
  if (!Field.getType()->isPointerTy() || !Field.isInBounds() ||
      !Field.accumulateConstantOffset(Layout, Offset) ||
      !Offset.isSignedIntN(32))
    return std::nullopt;
  return Offset.getSExtValue();
}

bool clearsMemory(const Instruction &I) {
  const auto *Filling =
      isa<StoreInst, MemSetInst>(I)
          ? dyn_cast<Constant>(I.getOperand(isa<MemSetInst>(I)))
          : nullptr;
  return Filling && Filling->isNullValue() &&
         !Filling->getType()->isAggregateType() &&
         I.getDataLayout().typeSizeEqualsStoreSize(Filling->getType());
}

/// Whether the fields of \p V are followed. No two such objects overlap.
bool KnownValues::isObject(const Value *V) const {
  const auto *Local = dyn_cast_if_present<AllocaInst>(V);
  return Local ? Local->isStaticAlloca() : V && V == Own.Address;
}

KnownValue KnownValues::valueOf(Value *V) const {
  if (isa<ConstantInt, ConstantPointerNull, GlobalValue>(V) || isObject(V) ||
      isNoopHandle(*V))
    return {V};
  return Values.lookup(V);
}

/// Whether \p V is an address, and \p T a type that holds all of it. Clang
/// copies small structs, and so handles, as integers.
bool KnownValues::isAddressAs(KnownValue V, Type &T) const {
  return isObject(V.Base) && (&T == V.Base->getType() ||
                              &T == Layout.getIntPtrType(V.Base->getType()));
}

bool KnownValues::Cell::isCleared() const {
  const auto *Bits = dyn_cast<ConstantInt>(Holds.Base);
  return Bits && Bits->isZero() && Bits->getBitWidth() == Bytes * CHAR_BIT;
}

KnownValue KnownValues::read(LoadInst &Load, const Memory &Now) const {
  Type *T = Load.getType();
  if (!Load.isSimple() || !T->isIntOrPtrTy())
    return {};
  KnownValue At = valueOf(Load.getPointerOperand());
  auto Bytes = static_cast<int64_t>(Layout.getTypeStoreSize(T));
  for (const Cell &C : Now) {
    if (C.At == At &&
        (C.Holds.Base->getType() == T || isAddressAs(C.Holds, *T)))
      return C.Holds;
    if (C.At.Base == At.Base && C.At.Offset <= At.Offset &&
        At.Offset + Bytes <= C.At.Offset + C.Bytes && C.isCleared())
      return {Constant::getNullValue(T)};
  }
  return {};
}

/// The lookup of a resume function stays, as Resumptions.h knows it by that.
KnownValue KnownValues::readDestroy(CallBase &Lookup, const Memory &Now) const {
  KnownValue At = valueOf(Lookup.getArgOperand(0));
  At.Offset += Layout.getPointerSize();
  Constant *Which = valueOf(Lookup.getArgOperand(1)).constant();
  for (const Cell &C : Now)
    if (Which && Which->isOneValue() && C.At == At &&
        isa<Function>(C.Holds.Base) &&
        C.Holds.Base->getType() == Lookup.getType())
      return C.Holds;
  return {};
}

KnownValue KnownValues::merge(PHINode &Phi) const {
  std::optional<KnownValue> Same;
  for (auto [From, V] : zip(Phi.blocks(), Phi.incoming_values())) {
    if (!LiveEdges.contains({From, Phi.getParent()}))
      continue;
    if (Same && !(*Same == valueOf(V)))
      return {};
    Same = valueOf(V);
  }
  return Same.value_or(KnownValue());
}

KnownValue KnownValues::compare(ICmpInst &Test) const {
  KnownValue Left = valueOf(Test.getOperand(0)),
             Right = valueOf(Test.getOperand(1));
  if (Left.constant() && Right.constant())
    return {dyn_cast_if_present<ConstantInt>(ConstantFoldCompareInstOperands(
        Test.getPredicate(), Left.constant(), Right.constant(), Layout))};
  if (!Left.Base || !Right.Base || !Test.isEquality())
    return {};
  if (Left.constant())
    std::swap(Left, Right);
  // Only offsets that are in bounds are followed, so no address is null.
  bool WithNull =
      isa<ConstantPointerNull>(Right.Base) &&
      !NullPointerIsDefined(Test.getFunction(),
                            Right.Base->getType()->getPointerAddressSpace());
  if (!WithNull && Left.Base != Right.Base)
    return {};
  return {ConstantInt::getBool(Test.getType(),
                               (Left == Right) == Test.isTrueWhenEqual())};
}

KnownValue KnownValues::evaluate(Instruction &I, const Memory &Now) const {
  if (auto *Load = dyn_cast<LoadInst>(&I))
    return read(*Load, Now);
  if (isIntrinsic(&I, Intrinsic::coro_subfn_addr))
    return readDestroy(cast<CallBase>(I), Now);
  if (auto *Phi = dyn_cast<PHINode>(&I))
    return merge(*Phi);
  if (auto *Test = dyn_cast<ICmpInst>(&I))
    return compare(*Test);
  if (isa<SelectInst>(I)) {
    Constant *Choice = valueOf(I.getOperand(0)).constant();
    return Choice ? valueOf(I.getOperand(Choice->isOneValue() ? 1 : 2))
                  : KnownValue();
  }
  if (auto *Field = dyn_cast<GetElementPtrInst>(&I)) {
    KnownValue From = valueOf(Field->getPointerOperand());
    std::optional<int64_t> Offset = constantOffset(*Field);
    return isObject(From.Base) && Offset
               ? KnownValue{From.Base, From.Offset + *Offset}
               : KnownValue();
  }
  if (isa<PtrToIntInst, IntToPtrInst>(I)) {
    KnownValue From = valueOf(I.getOperand(0));
    return isAddressAs(From, *I.getType()) ? From : KnownValue();
  }
  if (!isa<BinaryOperator, TruncInst, ZExtInst, SExtInst>(I))
    return {};
  SmallVector<Constant *, 2> Operands;
  for (Value *Operand : I.operand_values())
    if (!Operands.emplace_back(valueOf(Operand).constant()))
      return {};
  return {dyn_cast_if_present<ConstantInt>(
      ConstantFoldInstOperands(&I, Operands, Layout))};
}

void KnownValues::write(Memory &Now, KnownValue At, int64_t Bytes,
                        KnownValue Holds) const {
  erase_if(Now, [&](const Cell &C) {
    return C.At.Base == At.Base && C.At.Offset < At.Offset + Bytes &&
           At.Offset < C.At.Offset + C.Bytes;
  });
  if (isa_and_present<ConstantPointerNull>(Holds.Base))
    Holds = {
        Constant::getNullValue(Layout.getIntPtrType(Holds.Base->getType()))};
  if (Holds.Base && Now.size() < MaxCells)
    Now.push_back({At, Bytes, Holds});
}

/// Returns false unless \p I is a plain write to known bytes of an object.
bool KnownValues::writeKnownPlace(Instruction &I, Memory &Now) const {
  if (I.isAtomic() || I.isVolatile() || !isa<StoreInst, MemIntrinsic>(I))
    return false;
  auto *Bulk = dyn_cast<MemIntrinsic>(&I);
  MemoryLocation To =
      Bulk ? MemoryLocation::getForDest(Bulk) : MemoryLocation::get(&I);
  KnownValue At = valueOf(const_cast<Value *>(To.Ptr));
  if (!isObject(At.Base) || !To.Size.isPrecise() || To.Size.isScalable() ||
      !isUInt<32>(To.Size.getValue().getFixedValue()))
    return false;
  auto Bytes = static_cast<int64_t>(To.Size.getValue().getFixedValue());
  write(Now, At, Bytes, Bulk ? KnownValue() : valueOf(I.getOperand(0)));

  bool Clears = clearsMemory(I);
  // Word by word, so that a store to one leaves the others known.
  int64_t Word = Layout.getPointerSize();
  for (int64_t Done = 0, Size = 0;
       Clears && Done != Bytes && Now.size() < MaxCells; Done += Size) {
    Size = std::min(Word - ((At.Offset + Done) & (Word - 1)), Bytes - Done);
    write(Now, {At.Base, At.Offset + Done}, Size,
          {ConstantInt::get(I.getContext(), APInt(Size * CHAR_BIT, 0))});
  }
  return true;
}

void KnownValues::update(Instruction &I, Memory &Now) {
  if (!I.mayWriteToMemory() || isBoundary(I) || writeKnownPlace(I, Now) ||
      Now.empty())
    return;
  if (Value *Handle = resumedBy(I))
    if (KnownValue Next = valueOf(Handle);
        Next.Base && isNoopHandle(*Next.Base))
      return;
  bool HandsOver = mayHandOverMemory(I);
  if (!HandsOver && isAsmWithoutMemory(I))
    return;
  erase_if(Now, [&](const Cell &C) {
    if (isHidden(C.At.Base) && !isa<LifetimeIntrinsic>(I))
      return false;
    if (HandsOver)
      return true;
    return !(C.At.Base == Own.Address && accessesSmallGlobal(I, Own.Bytes)) &&
           isModSet(AA.getModRefInfo(
               &I, MemoryLocation::getBeforeOrAfter(C.At.Base)));
  });
}

void KnownValues::reach(BasicBlock &From, BasicBlock &To, const Memory &Now) {
  Changed |= LiveEdges.insert({&From, &To}).second;
  auto [Entry, IsNew] = AtStart.try_emplace(&To, Now);
  if (IsNew)
    return;
  Memory &Old = Entry->second;
  size_t Before = Old.size();
  erase_if(Old, [&](const Cell &C) { return !is_contained(Now, C); });
  Changed |= Old.size() != Before;
}

/// Adds to \p Now that \p Tested, which decides where \p BB goes, is \p Is.
/// That says what a field holds if it was loaded from there, and nothing since
/// has written to it.
void KnownValues::learn(BasicBlock &BB, Value *Tested, KnownValue Is,
                        Memory &Now) {
  auto *Load = dyn_cast<LoadInst>(Tested);
  KnownValue At = Load ? valueOf(Load->getPointerOperand()) : KnownValue();
  // A pointer may equal an address and yet belong to the object before it.
  bool IsSame = isa_and_present<ConstantData, Function>(Is.Base) ||
                (Is.Base == Own.Address && Own.isInside(Is.Offset));
  if (!isObject(At.Base) || !Load->isSimple() || !IsSame)
    return;
  auto Bytes = static_cast<int64_t>(Layout.getTypeStoreSize(Load->getType()));
  Memory Probe = {{At, Bytes, Is}};
  BasicBlock *In = &BB;
  for (unsigned Blocks = 0; In && Blocks != MaxBlocksBack; ++Blocks) {
    for (Instruction &I : reverse(*In)) {
      if (&I == Load)
        return write(Now, At, Bytes, Is);
      update(I, Probe);
      if (!is_contained(Probe, Cell{At, Bytes, Is}))
        return;
    }
    In = In->getSinglePredecessor();
  }
}

void KnownValues::leave(BasicBlock &BB, unsigned Way, Memory Now) {
  Instruction *End = BB.getTerminator();
  if (auto *Switch = dyn_cast<SwitchInst>(End); Switch && Way) {
    learn(BB, Switch->getCondition(),
          {SwitchInst::CaseIt::fromSuccessorIndex(Switch, Way)->getCaseValue()},
          Now);
  } else if (auto *Test = isa<BranchInst>(End)
                              ? dyn_cast<ICmpInst>(End->getOperand(0))
                              : nullptr;
             Test && Test->isEquality() && Test->isTrueWhenEqual() == !Way) {
    for (unsigned Side : {0, 1})
      learn(BB, Test->getOperand(Side), valueOf(Test->getOperand(1 - Side)),
            Now);
  }
  reach(BB, *End->getSuccessor(Way), Now);
}

void KnownValues::visit(BasicBlock &BB) {
  Memory Now = AtStart.lookup(&BB);
  for (Instruction &I : BB) {
    if (I.getType()->isIntOrPtrTy()) {
      KnownValue New = evaluate(I, Now);
      KnownValue &Old = Values.try_emplace(&I, New).first->second;
      if (Old.Base && !(Old == New)) {
        Old = {};
        Changed = true;
      }
    }
    update(I, Now);
  }

  Instruction *End = BB.getTerminator();
  auto *Choice = isa<BranchInst, SwitchInst>(End)
                     ? dyn_cast_if_present<ConstantInt>(
                           valueOf(End->getOperand(0)).constant())
                     : nullptr;
  if (!Choice)
    for (unsigned Way = 0; Way != End->getNumSuccessors(); ++Way)
      leave(BB, Way, Now);
  else if (auto *Switch = dyn_cast<SwitchInst>(End))
    reach(BB, *Switch->findCaseValue(Choice)->getCaseSuccessor(), Now);
  else
    reach(BB, *End->getSuccessor(Choice->isZero()), Now);
}

bool KnownValues::solve() {
  if ((*Order.begin())->getParent()->callsFunctionThatReturnsTwice())
    return false;
  AtStart[*Order.begin()];
  for (unsigned Visit = 0; Visit != MaxVisits; ++Visit) {
    Changed = false;
    for (BasicBlock *BB : Order)
      if (AtStart.contains(BB))
        visit(*BB);
    if (!Changed)
      return true;
  }
  return false;
}

bool KnownValues::knowsAfter(BasicBlock &BB, KnownValue At) {
  Memory Now = AtStart.lookup(&BB);
  for (Instruction &I : BB)
    update(I, Now);
  return any_of(Now, [&](const Cell &C) { return C.At == At; });
}

bool KnownValues::rewrite() {
  DominatorTree Dominators(*(*Order.begin())->getParent());
  bool ReplacedLoad = false;
  for (BasicBlock *BB : Order) {
    for (Instruction &I : make_early_inc_range(*BB)) {
      KnownValue Is = Values.lookup(&I);
      if (!Is.Base ||
          !(isa<LoadInst, PHINode, ICmpInst>(I) ||
            isIntrinsic(&I, Intrinsic::coro_subfn_addr)) ||
          !Dominators.dominates(Is.Base, &I))
        continue;
      Value *By = Is.Base;
      if (Is.Offset || By->getType() != I.getType()) {
        if (BB->getFirstInsertionPt() == BB->end())
          continue;
        IRBuilder<> Builder(isa<PHINode>(I) ? &*BB->getFirstInsertionPt() : &I);
        By = Builder.CreateInBoundsPtrAdd(
            By, ConstantInt::getSigned(Layout.getIndexType(By->getType()),
                                       Is.Offset));
        By = Builder.CreateBitOrPointerCast(By, I.getType());
      }
      ReplacedLoad |= isa<LoadInst>(I);
      I.replaceAllUsesWith(By);
      Values.erase(&I);
      I.eraseFromParent();
    }
  }
  return ReplacedLoad;
}

bool propagateKnownValues(Function &F, const OwnFrame &Own,
                          FunctionAnalysisManager &FAM) {
  FAM.invalidate(F, PreservedAnalyses::none());
  KnownValues Work(F, Own, FAM.getResult<AAManager>(F));
  bool Replaced = Work.solve() && Work.rewrite();
  Replaced |= eraseNoopResumptions(F);
  FAM.invalidate(F, PreservedAnalyses::none());
  return Replaced;
}

} // namespace must_elide
