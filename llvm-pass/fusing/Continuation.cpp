//===- Continuation.cpp - A fused await's own copy of what follows it -----===//

#include "llvm-pass/fusing/Continuation.h"
#include "llvm-pass/fusing/CopyRegion.h"
#include "llvm-pass/fusing/FrameFields.h"
#include "llvm-pass/fusing/SlotEnds.h"
#include "llvm-pass/support/Reachable.h"

using namespace llvm;

namespace must_elide {

/// The most instructions that are copied.
static constexpr size_t CopyLimit = 100;
/// The most that are added for the rest of a loop.
static constexpr size_t LoopLimit = 24;

/// Whether \p BB only leads to an exception or to the end of the program.
static bool isDeadEnd(BasicBlock &BB) {
  auto *Invoke = dyn_cast<InvokeInst>(BB.getTerminator());
  return isa<UnreachableInst>(
      (Invoke ? *Invoke->getNormalDest() : BB).getTerminator());
}

/// The blocks from \p First to the ends of the slot at \p Offset, which become
/// the ends of blocks. Empty if that is too much.
static BlockSet findUntilSlotEnds(BasicBlock &First, int64_t Offset) {
  Function &F = *First.getParent();
  BlockSet Region;
  Region.insert(&First);
  size_t Size = 0;
  for (size_t Next = 0; Next != Region.size(); ++Next) {
    BasicBlock *BB = Region[Next];
    auto End = find_if(*BB, [&](const Instruction &I) {
      const Value *Slot = slotEndedBy(I);
      return Slot &&
             offsetInFrame(*Slot, *F.getArg(0), F.getDataLayout()) == Offset;
    });
    bool Ends = End != BB->end();
    if (Ends)
      BB->splitBasicBlock(End->getNextNode());
    Size += sizeOfCopy(*BB);
    if (!all_of(*BB, canCopy) || Size > CopyLimit)
      return {};
    for (BasicBlock *After : successors(BB))
      if (!Ends && !After->isEHPad() && !isDeadEnd(*After))
        Region.insert(After);
  }
  return Region;
}

/// Adds the blocks that only \p Region leads to on the way back to \p Await, if
/// they make no call, and have at most \p Limit instructions. Otherwise the
/// resume point is a second way into that loop, and LLVM optimises no such
/// loop.
static void addRestOfLoop(BlockSet &Region, BasicBlock &Await, size_t Limit) {
  ReachedBlocks Before;
  addReachable<Inverse<BasicBlock *>>(Await, Before);
  BlockSet Longer = Region;
  size_t Size = 0;
  for (size_t Next = 0; Next != Longer.size(); ++Next) {
    for (BasicBlock *After : successors(Longer[Next])) {
      if (!Before.contains(After) || After->isEHPad() || isDeadEnd(*After) ||
          !all_of(predecessors(After),
                  [&](BasicBlock *BB) { return Longer.contains(BB); }) ||
          !Longer.insert(After))
        continue;
      Size += sizeOfCopy(*After);
      if (Size > Limit || !all_of(*After, isPlain))
        return;
    }
  }
  Region = std::move(Longer);
}

/// Redirects the dead ends that \p Copies reach with nothing changed.
static void leaveThrowingToResume(const BlockSet &Copies, const HandOver &H) {
  // A loop back to the first block may have changed anything.
  if (!Copies.front()->getSinglePredecessor())
    return;
  SmallVector<BasicBlock *> Worklist = {Copies.front()};
  while (!Worklist.empty()) {
    BasicBlock *BB = Worklist.pop_back_val();
    auto *Branch = dyn_cast<BranchInst>(BB->getTerminator());
    if (any_of(*BB, [](Instruction &I) {
          return I.mayHaveSideEffects() && !I.isLifetimeStartOrEnd();
        }))
      continue;
    for (unsigned I = 0, E = succ_size(BB); I != E; ++I) {
      BasicBlock *After = BB->getTerminator()->getSuccessor(I);
      if (Copies.contains(After)) {
        if (After->getSinglePredecessor())
          Worklist.push_back(After);
      } else if (Branch && isDeadEnd(*After)) {
        assert(hasSingleElement(H.Next->getParent()->phis()) &&
               "the transfer needs more than the next frame");
        After->removePredecessor(BB, /*KeepOneInputPHIs=*/true);
        Branch->setSuccessor(I, H.Next->getParent());
        H.Next->addIncoming(BB->getParent()->getArg(0), BB);
      }
    }
  }
}

/// What to copy from \p Point on, which follows \p Await. May be empty.
static BlockSet findContinuation(BasicBlock &Point, BasicBlock &Await,
                                 Value &Slot) {
  Function &F = *Point.getParent();
  std::optional<int64_t> Offset =
      offsetInFrame(Slot, *F.getArg(0), F.getDataLayout());
  BlockSet Region = Offset ? findUntilSlotEnds(Point, *Offset) : BlockSet();
  if (!Region.empty()) {
    addRestOfLoop(Region, Await, LoopLimit);
    return Region;
  }
  // A generator's slot outlasts the loop that awaits it.
  if (all_of(Point, isPlain) && sizeOfCopy(Point) <= CopyLimit) {
    Region.insert(&Point);
    addRestOfLoop(Region, Await, CopyLimit - sizeOfCopy(Point));
  }
  return Region.size() > 1 ? Region : BlockSet();
}

void copyContinuation(const HandOver &H) {
  assert(H.Back->isUnconditional() && H.RunsChild->getCalledFunction() &&
         "the hand-over has been optimised since it was fused");
  BlockSet Region =
      findContinuation(*H.Back->getSuccessor(0), *H.Guard->getParent(),
                       *H.RunsChild->getArgOperand(0));
  if (!Region.empty())
    leaveThrowingToResume(copyRegion(*H.Back, Region, ".fused"), H);
}

void separateResumption(const Dispatch &Entry, uint64_t Index,
                        BasicBlock &Await, Value &Slot) {
  BasicBlock *Point = Entry.resumePoint(Index);
  if (!Point || Point->getSinglePredecessor() != Entry.Switch->getParent())
    return;
  // The dispatch keeps its own block, which a fused transfer may yet jump to.
  BasicBlock *Rest = Point->splitBasicBlock(Point->begin(), "resumed");
  if (BlockSet Region = findContinuation(*Rest, Await, Slot); !Region.empty())
    copyRegion(cast<BranchInst>(*Point->getTerminator()), Region, ".resumed");
}

} // namespace must_elide
