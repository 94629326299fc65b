//===- FuseAwaits.h - Choosing what to fuse in one part of a coroutine ----===//
//
// What is done for an await depends on how its child is entered:
//
//   by a transfer, once       a hand-over to its start or step function
//   by a transfer, often      a hand-over to a stream function (Streams.h)
//   by resume()               the same tests, before that call (HandOver.h)
//   by its own ramp (eager)   that ramp is inlined
//
// All four then share the copy of the continuation and the optimiser.
//
//===----------------------------------------------------------------------===//

#ifndef MUST_ELIDE_LLVM_PASS_FUSING_FUSEAWAITS_H
#define MUST_ELIDE_LLVM_PASS_FUSING_FUSEAWAITS_H

#include "llvm-pass/fusing/Fuser.h"
#include "llvm-pass/fusing/Streams.h"
#include "llvm-pass/support/Reachable.h"
#include "llvm/ADT/SetVector.h"
#include <deque>

namespace must_elide {

class Fuser::AwaitFuser {
public:
  /// \p F is the resume function of \p Self, or its ramp.
  AwaitFuser(Fuser &Owner, llvm::Function &F, const Coroutine &Self,
             llvm::FunctionAnalysisManager &FAM);

  /// Fuses the awaits that it can, and erases all tags. Those of the slots in
  /// \p Quiet get no remark.
  void fuse(const llvm::DenseSet<unsigned> &Quiet = {});
  bool hasFused() const { return !Awaits.empty(); }
  /// The resume points that the fused awaits lead to.
  llvm::SmallVector<uint64_t, 0> resumePoints() const;
  /// Unfuses the awaits that are not in \p Blocks.
  void keepOnly(const ReachedBlocks &Blocks);

  /// Both work on F, or on a copy that was made after fuse(). The first only
  /// inlines and forwards loads, and so keeps the dispatch as it is.
  void inlineChildren(llvm::Function &In);
  void optimize(llvm::Function &In);

  /// To be called when F is optimised.
  void finish();

  /// The most machine stack that fused parents hold while the innermost child
  /// runs. With \p IsInlined, F's own callers count its locals.
  uint64_t stackOfParents(bool IsInlined) const;

private:
  struct FusedAwait {
    const Slot *Info = nullptr;
    /// Null for an eager child.
    const ChildEntry *Child = nullptr;
    llvm::BranchInst *Guard = nullptr;
    std::optional<HandOver> ByTransfer;
    /// The await's block, its child's slot and its resume point.
    llvm::WeakVH Block, Frame;
    std::optional<uint64_t> Index;
    /// The other slots whose generators the child's stream function holds.
    llvm::SmallVector<const Slot *, 0> Sources;
  };
  struct Tagged {
    AwaitTag Tag;
    /// The transfer or the call of resume() that the await makes.
    llvm::CallBase *Enters;
  };
  struct StreamEntry {
    ChildEntry Child;
    llvm::SmallVector<const Slot *, 0> Sources;
  };

  llvm::SmallVector<Tagged> findAwaits();
  std::optional<Fusion> fuseAwait(const Tagged &Await, size_t AwaitsOfSlot);
  std::optional<Fusion> admit(const ChildEntry &Child, const Slot &Info);
  std::optional<StreamStage> stageFor(const AwaitTag &Tag);
  const StreamEntry *streamFor(const Tagged &Await, size_t AwaitsOfSlot);
  bool allows(Step Kind);
  unsigned inlineLimitFor(llvm::CallBase &Call) const;
  bool inlineStarts(llvm::Function &In);
  Fusion outcomeOf(const FusedAwait &A) const;
  void report(const Slot &Info, Fusion Outcome);

  Fuser &Owner;
  llvm::Function &F;
  /// Null if F is a ramp.
  llvm::Function *Resume;
  const Coroutine &Self;
  llvm::FunctionAnalysisManager &FAM;
  std::optional<HandOverFuser> HandOvers;
  std::optional<StoredAddresses> Guesses;
  llvm::SmallPtrSet<const Slot *, 4> Unreported;

  /// With the needs of the start functions that will be inlined.
  std::optional<uint64_t> OwnStack;
  /// How many more locals they may bring, if limitForReentry says.
  std::optional<uint64_t> LocalsLeft;
  uint64_t ChildTemporaries = 0;
  uint64_t StackBelow = 0;
  llvm::SmallDenseMap<Step, bool> Allowed;

  llvm::SmallVector<FusedAwait, 0> Awaits;
  llvm::DenseMap<const Slot *, AwaitTag> SourceTags;
  size_t StreamInstructions = 0;
  /// The slots of the inlined children that hand back with no transfer.
  llvm::SmallSetVector<int64_t, 4> TestedSlots;
  std::deque<StreamEntry> StreamEntries;
  llvm::DenseMap<const Slot *, const StreamEntry *> StreamOf;
  /// The start and step functions that are called, and those of them whose
  /// tests have not turned out to fail.
  llvm::SmallDenseMap<const llvm::Value *, const ChildEntry *> Variants;
  llvm::SmallPtrSet<const llvm::Value *, 8> Reached;
  /// How large each child's cleanup may be to be inlined.
  llvm::SmallDenseMap<const llvm::Value *, unsigned> Cleanups;
};

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_FUSING_FUSEAWAITS_H
