//===- SinkStores.cpp - Keeping stores to a frame off the fast path -------===//

#include "llvm-pass/fusing/SinkStores.h"
#include "llvm/ADT/PostOrderIterator.h"
#include "llvm/IR/CFG.h"
#include "llvm/IR/Dominators.h"
#include "llvm/IR/IRBuilder.h"
#include "llvm/Transforms/Utils/BasicBlockUtils.h"
#include "llvm/Transforms/Utils/PromoteMemToReg.h"

using namespace llvm;

namespace must_elide {

/// How many more stores to one field the function may end up with.
static constexpr int MaxGrowth = 2;

namespace {
struct BlockState {
  /// The fields that some path from its start overwrites before it needs them.
  BitVector MayDie;
  /// Those that some path needs before it overwrites them.
  BitVector Live;
  /// The fields whose stores are being delayed at its start and at its end.
  BitVector DelayedIn, DelayedOut;
};

/// Finds the fields for which, on some path, an effect that adds them comes
/// before any that removes them.
struct BackwardProblem {
  BitVector BlockState::*AtStart;
  BitVector FieldEffect::*Adds;
  BitVector FieldEffect::*Removes;
};

constexpr BackwardProblem DyingFields = {
    &BlockState::MayDie, &FieldEffect::Overwrites, &FieldEffect::Needs};
constexpr BackwardProblem LiveFields = {&BlockState::Live, &FieldEffect::Needs,
                                        &FieldEffect::Overwrites};

class StoreSinker {
public:
  StoreSinker(Function &F, const FrameFields &Fields)
      : F(F), Fields(Fields), Order(&F) {}

  void run();

private:
  /// Stores that are to be made before an instruction, or on an edge from it.
  struct Flush {
    Instruction *At;
    BasicBlock *Edge;
    BitVector Fields;
  };

  BitVector atEnd(BasicBlock &BB, const BackwardProblem &Problem);
  void solve(const BackwardProblem &Problem);
  BitVector delayThrough(BasicBlock &BB, bool Record);
  void findDelayed();
  BitVector plan();
  void rewrite(const BitVector &Chosen);

  Function &F;
  const FrameFields &Fields;
  ReversePostOrderTraversal<Function *> Order;
  DenseMap<BasicBlock *, BlockState> Blocks;
  SmallVector<Flush> Flushes;
  SmallVector<const FieldEffect *> Delayed;
};
} // namespace

/// Turns the set of fields after \p E into the set before it.
static void stepBack(BitVector &Set, const FieldEffect &E,
                     const BackwardProblem &Problem) {
  assert(!E.Needs.anyCommon(E.Overwrites) &&
         "an instruction both needs and overwrites a field");
  Set.reset(E.*Problem.Removes);
  Set |= E.*Problem.Adds;
}

BitVector StoreSinker::atEnd(BasicBlock &BB, const BackwardProblem &Problem) {
  BitVector Set(Fields.size());
  for (BasicBlock *Next : successors(&BB))
    Set |= Blocks[Next].*Problem.AtStart;
  return Set;
}

void StoreSinker::solve(const BackwardProblem &Problem) {
  for (bool Changed = true; std::exchange(Changed, false);) {
    for (BasicBlock *BB : reverse(Order)) {
      BitVector Set = atEnd(*BB, Problem);
      for (const FieldEffect &E : reverse(Fields.effects(*BB)))
        stepBack(Set, E, Problem);
      Changed |= std::exchange(Blocks[BB].*Problem.AtStart, Set) != Set;
    }
  }
}

/// Returns the fields that are delayed at the end of \p BB.
BitVector StoreSinker::delayThrough(BasicBlock &BB, bool Record) {
  BlockState &State = Blocks[&BB];
  SmallPtrSet<const FieldEffect *, 16> Worthwhile;
  BitVector Dying = atEnd(BB, DyingFields);
  for (const FieldEffect &E : reverse(Fields.effects(BB))) {
    if (isa<StoreInst>(E.I) && E.Own && Dying[*E.Own])
      Worthwhile.insert(&E);
    stepBack(Dying, E, DyingFields);
  }

  BitVector Open = State.DelayedIn;
  for (const FieldEffect &E : Fields.effects(BB)) {
    if (Record && Open.anyCommon(E.Needs))
      Flushes.push_back({E.I, nullptr, BitVector(Open) &= E.Needs});
    Open.reset(E.Needs);
    Open.reset(E.Overwrites);
    if (!Worthwhile.contains(&E))
      continue;
    assert(cast<StoreInst>(E.I)->isSimple() && "only a plain store may move");
    Open.set(*E.Own);
    if (Record)
      Delayed.push_back(&E);
  }
  return Open;
}

// A store stays delayed into a block only if it is on all the ways there.
void StoreSinker::findDelayed() {
  for (bool Changed = true; std::exchange(Changed, false);) {
    for (BasicBlock *BB : Order) {
      BlockState &State = Blocks[BB];
      State.DelayedIn = State.MayDie;
      if (BB->isEntryBlock())
        State.DelayedIn.reset();
      for (BasicBlock *Before : predecessors(BB))
        if (auto Reached = Blocks.find(Before); Reached != Blocks.end())
          State.DelayedIn &= Reached->second.DelayedOut;
      BitVector Out = delayThrough(*BB, /*Record=*/false);
      Changed |= std::exchange(State.DelayedOut, Out) != Out;
    }
  }
}

/// Returns the fields that are worth it.
BitVector StoreSinker::plan() {
  for (BasicBlock *BB : Order) {
    BitVector Out = delayThrough(*BB, /*Record=*/true);
    assert((Out.none() || isa<BranchInst, SwitchInst>(BB->getTerminator())) &&
           "a store is delayed past a return or an exception");
    SmallPtrSet<BasicBlock *, 4> Seen;
    for (BasicBlock *Next : successors(BB)) {
      BitVector Ending = Out;
      Ending.reset(Blocks[Next].DelayedIn) &= Blocks[Next].Live;
      if (Seen.insert(Next).second && Ending.any())
        Flushes.push_back({BB->getTerminator(), Next, std::move(Ending)});
    }
  }

  BitVector Chosen(Fields.size());
  SmallVector<int> Growth(Fields.size());
  for (const FieldEffect *Store : Delayed) {
    Chosen.set(*Store->Own);
    --Growth[*Store->Own];
  }
  for (const Flush &Planned : Flushes)
    for (unsigned Index : Planned.Fields.set_bits())
      if (++Growth[Index] > (F.hasOptSize() ? 0 : MaxGrowth))
        Chosen.reset(Index);
  return Chosen;
}

/// The instruction before which code runs just on the edge from \p From to
/// \p To.
static Instruction *pointOnEdge(Instruction &From, BasicBlock &To) {
  if (From.getParent()->getUniqueSuccessor())
    return &From;
  return SplitBlockPredecessors(&To, From.getParent(), ".stores")
      ->getTerminator();
}

void StoreSinker::rewrite(const BitVector &Chosen) {
  IRBuilder<> Builder(&F.getEntryBlock(), F.getEntryBlock().begin());
  // Each holds the value of its field's delayed store.
  SmallVector<AllocaInst *> Variables(Fields.size());
  for (unsigned Index : Chosen.set_bits())
    Variables[Index] = Builder.CreateAlloca(Fields[Index].Type);

  for (Flush &Planned : Flushes) {
    Planned.Fields &= Chosen;
    if (Planned.Fields.none())
      continue;
    Builder.SetInsertPoint(
        Planned.Edge ? pointOnEdge(*Planned.At, *Planned.Edge) : Planned.At);
    for (unsigned Index : Planned.Fields.set_bits()) {
      const Field &Stored = Fields[Index];
      Builder.CreateAlignedStore(
          Builder.CreateLoad(Stored.Type, Variables[Index]),
          Builder.CreateConstInBoundsGEP1_64(Builder.getInt8Ty(),
                                             &Fields.frame(), Stored.Begin),
          Stored.Alignment);
    }
  }
  for (const FieldEffect *Store : Delayed) {
    if (AllocaInst *Variable = Variables[*Store->Own]) {
      IRBuilder<>(Store->I).CreateStore(Store->I->getOperand(0), Variable);
      Store->I->eraseFromParent();
    }
  }
  erase(Variables, nullptr);
  DominatorTree Dominators(F);
  PromoteMemToReg(Variables, Dominators);
}

void StoreSinker::run() {
  for (BasicBlock *BB : Order) {
    Blocks[BB].MayDie.resize(Fields.size());
    Blocks[BB].Live.resize(Fields.size());
    Blocks[BB].DelayedOut.resize(Fields.size(), true);
  }
  solve(DyingFields);
  solve(LiveFields);
  findDelayed();
  if (BitVector Chosen = plan(); Chosen.any())
    rewrite(Chosen);
}

void sinkFrameStores(Function &F, const FrameFields &Fields) {
  assert(!F.isPresplitCoroutine() && "a store could pass a suspension");
  StoreSinker(F, Fields).run();
}

} // namespace must_elide
