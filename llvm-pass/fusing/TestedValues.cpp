//===- TestedValues.cpp - Using what a passed test has shown --------------===//

#include "llvm-pass/fusing/TestedValues.h"
#include "llvm/IR/Dominators.h"
#include "llvm/IR/IRBuilder.h"
#include "llvm/Transforms/Utils/BasicBlockUtils.h"

using namespace llvm;

namespace must_elide {

static constexpr size_t MaxMovedStores = 6;

namespace {
/// A branch on whether Tested is the address at Offset in the frame.
struct AddressTest {
  BranchInst *Branch;
  Instruction *Tested;
  int64_t Offset;
  /// The successor for a test that has passed.
  unsigned Passed;
};
} // namespace

static std::optional<AddressTest> testIn(BasicBlock &BB, const OwnFrame &Own) {
  Value &Frame = *Own.Address;
  auto *Branch = dyn_cast<BranchInst>(BB.getTerminator());
  auto *Test = Branch && Branch->isConditional()
                   ? dyn_cast<ICmpInst>(Branch->getCondition())
                   : nullptr;
  if (!Test || !Test->isEquality() ||
      Test->getOperand(0)->getType() != Frame.getType() ||
      Branch->getSuccessor(0) == Branch->getSuccessor(1))
    return std::nullopt;
  for (unsigned Side : {0, 1})
    if (std::optional<int64_t> Offset =
            offsetInFrame(*Test->getOperand(Side), Frame, BB.getDataLayout());
        Offset && Own.isInside(*Offset) &&
        isa<LoadInst, PHINode>(Test->getOperand(1 - Side)))
      return {{Branch, cast<Instruction>(Test->getOperand(1 - Side)), *Offset,
               !Test->isTrueWhenEqual()}};
  return std::nullopt;
}

/// The stores that end the block of \p Test, from the first that uses the
/// tested pointer. Nothing between them accesses memory.
static SmallVector<StoreInst *> storesToMove(const AddressTest &Test) {
  SmallVector<StoreInst *> Stores;
  size_t Needed = 0;
  for (Instruction &I : reverse(*Test.Branch->getParent())) {
    auto *Store = dyn_cast<StoreInst>(&I);
    if (Store && Store->isSimple() && Stores.size() != MaxMovedStores) {
      Stores.push_back(Store);
      if (any_of(Store->operand_values(), [&](const Value *Operand) {
            return Operand->getType()->isPointerTy() &&
                   offsetInFrame(*Operand, *Test.Tested, I.getDataLayout());
          }))
        Needed = Stores.size();
    } else if (I.mayReadOrWriteMemory() || I.mayHaveSideEffects()) {
      break;
    }
  }
  Stores.truncate(Needed);
  std::reverse(Stores.begin(), Stores.end());
  return Stores;
}

static void moveBelow(const AddressTest &Test, ArrayRef<StoreInst *> Stores) {
  for (unsigned Way : {0, 1}) {
    BasicBlock *Arm = SplitBlockPredecessors(
        Test.Branch->getSuccessor(Way), Test.Branch->getParent(), ".tested");
    for (StoreInst *Store : Stores)
      Store->clone()->insertInto(Arm, Arm->getTerminator()->getIterator());
  }
  for (StoreInst *Store : Stores)
    Store->eraseFromParent();
}

/// Makes the uses of \p Pointer, which lies at \p Offset once \p Passed has
/// been taken, use the frame there.
static bool replaceBelow(Value &Pointer, int64_t Offset, Value &Frame,
                         const BasicBlockEdge &Passed,
                         const DominatorTree &Dominators) {
  bool Changed = false;
  const DataLayout &Layout = Passed.getStart()->getDataLayout();
  Value *Address = nullptr;
  for (Use &U : make_early_inc_range(Pointer.uses())) {
    auto *User = cast<Instruction>(U.getUser());
    if (Dominators.dominates(Passed, U)) {
      IRBuilder<> Builder(
          const_cast<Instruction *>(Passed.getStart()->getTerminator()));
      if (!Address)
        Address = Builder.CreateInBoundsPtrAdd(
            &Frame, ConstantInt::getSigned(Layout.getIndexType(Frame.getType()),
                                           Offset));
      U.set(Address);
      Changed = true;
    } else if (auto *Field = dyn_cast<GetElementPtrInst>(User);
               Field && Field->isInBounds() &&
               Dominators.dominates(Field,
                                    Passed.getStart()->getTerminator())) {
      if (std::optional<int64_t> Further =
              offsetInFrame(*Field, Pointer, Layout))
        Changed |=
            replaceBelow(*Field, Offset + *Further, Frame, Passed, Dominators);
    }
  }
  return Changed;
}

bool useTestedValues(Function &F, const OwnFrame &Own) {
  SmallVector<BasicBlock *> Tests;
  for (BasicBlock &BB : F)
    if (testIn(BB, Own))
      Tests.push_back(&BB);
  for (BasicBlock *BB : Tests) {
    AddressTest Test = *testIn(*BB, Own);
    if (SmallVector<StoreInst *> Stores = storesToMove(Test); !Stores.empty())
      moveBelow(Test, Stores);
  }

  DominatorTree Dominators(F);
  bool Changed = false;
  // A replacement may settle a later test.
  for (BasicBlock *BB : Tests)
    if (std::optional<AddressTest> Test = testIn(*BB, Own);
        Test && Dominators.isReachableFromEntry(BB))
      Changed |= replaceBelow(*Test->Tested, Test->Offset, *Own.Address,
                              {BB, Test->Branch->getSuccessor(Test->Passed)},
                              Dominators);
  return Changed;
}

} // namespace must_elide
