//===- ForwardLoads.cpp - Using what is known to be in a frame ------------===//

#include "llvm-pass/fusing/ForwardLoads.h"
#include "llvm/ADT/PostOrderIterator.h"
#include "llvm/IR/CFG.h"
#include "llvm/IR/Dominators.h"
#include "llvm/IR/IRBuilder.h"
#include "llvm/Transforms/Utils/PromoteMemToReg.h"

using namespace llvm;

namespace must_elide {

/// Whether \p E clears whatever it overwrites. A store of one bit leaves the
/// rest of its byte unspecified.
static bool clears(const FieldEffect &E) {
  const auto *Store = dyn_cast<StoreInst>(E.I);
  const auto *Stored =
      Store ? dyn_cast<Constant>(Store->getValueOperand()) : nullptr;
  return Stored && Stored->isNullValue() && Stored->getType()->isIntOrPtrTy() &&
         E.I->getDataLayout().typeSizeEqualsStoreSize(Stored->getType());
}

/// The types of some targets, such as x86_mmx, have no constants.
static bool hasNullValue(const Type &T) {
  return T.isIntOrIntVectorTy() || T.isFPOrFPVectorTy() ||
         T.isPtrOrPtrVectorTy() || T.isAggregateType();
}

/// The fields that hold null after \p E, because it clears them.
static BitVector clearedBy(const FieldEffect &E, const FrameFields &Fields) {
  BitVector Cleared(Fields.size());
  if (clears(E))
    for (unsigned Index : E.Overwrites.set_bits())
      Cleared[Index] = hasNullValue(*Fields[Index].Type);
  return Cleared;
}

static void learn(BitVector &Known, const FieldEffect &E,
                  const FrameFields &Fields) {
  Known.reset(E.Clobbers);
  Known.reset(E.Overwrites);
  Known |= clearedBy(E, Fields);
  if (E.Own)
    Known.set(*E.Own);
}

/// The loads whose values are known, with their fields.
static SmallVector<std::pair<LoadInst *, unsigned>>
findKnownLoads(Function &F, const FrameFields &Fields,
               const BitVector &KnownAtEntry) {
  ReversePostOrderTraversal<Function *> Order(&F);
  DenseMap<BasicBlock *, BitVector> KnownAtEnd;
  SmallVector<std::pair<LoadInst *, unsigned>> Loads;
  for (bool Changed = true; std::exchange(Changed, false);) {
    Loads.clear();
    for (BasicBlock *BB : Order) {
      BitVector Known =
          BB->isEntryBlock() ? KnownAtEntry : BitVector(Fields.size(), true);
      for (BasicBlock *Before : predecessors(BB))
        if (auto Visited = KnownAtEnd.find(Before); Visited != KnownAtEnd.end())
          Known &= Visited->second;
      for (const FieldEffect &E : Fields.effects(*BB)) {
        if (isa<LoadInst>(E.I) && E.Own && Known[*E.Own])
          Loads.emplace_back(cast<LoadInst>(E.I), *E.Own);
        learn(Known, E, Fields);
      }
      Changed |= std::exchange(KnownAtEnd[BB], Known) != Known;
    }
  }
  return Loads;
}

// Each field that matters gets a variable, which follows its value.
bool forwardFrameLoads(Function &F, Function *Resume,
                       const FrameFields &Fields) {
  assert(!F.isPresplitCoroutine() &&
         "a value forwarded over a suspension would grow the frame");
  BitVector Header(Fields.size());
  for (unsigned Index = 0; Resume && Index != Fields.size(); ++Index)
    Header[Index] =
        Fields[Index].Begin == 0 && Fields[Index].Type == Resume->getType();
  auto Loads = findKnownLoads(F, Fields, Header);
  if (Loads.empty())
    return false;

  IRBuilder<> Builder(&F.getEntryBlock(), F.getEntryBlock().begin());
  SmallVector<AllocaInst *> Variables(Fields.size());
  SmallPtrSet<Instruction *, 32> Replaced;
  for (auto [Load, Index] : Loads) {
    assert(Load->isSimple() && Load->getType() == Fields[Index].Type &&
           "only a plain load of a whole field is replaced");
    Replaced.insert(Load);
    if (Variables[Index])
      continue;
    Variables[Index] = Builder.CreateAlloca(Fields[Index].Type);
    if (Header[Index])
      Builder.CreateStore(Resume, Variables[Index]);
  }

  for (BasicBlock &BB : F) {
    for (const FieldEffect &E : Fields.effects(BB)) {
      auto Set = [&](unsigned Index, Value *To) {
        if (!Variables[Index])
          return;
        // What a load promises of its value may hold only for its own users.
        E.I->dropPoisonGeneratingMetadata();
        IRBuilder<>(E.I->getNextNode()).CreateStore(To, Variables[Index]);
      };
      if (BitVector Cleared = clearedBy(E, Fields); Cleared.any())
        for (unsigned Index : Cleared.set_bits())
          Set(Index, Constant::getNullValue(Fields[Index].Type));
      else if (E.Own && !Replaced.contains(E.I))
        Set(*E.Own, isa<LoadInst>(E.I) ? E.I : E.I->getOperand(0));
    }
  }
  for (auto [Load, Index] : Loads) {
    Load->replaceAllUsesWith(
        IRBuilder<>(Load).CreateLoad(Load->getType(), Variables[Index]));
    Load->eraseFromParent();
  }

  erase(Variables, nullptr);
  DominatorTree Dominators(F);
  PromoteMemToReg(Variables, Dominators);
  return true;
}

} // namespace must_elide
