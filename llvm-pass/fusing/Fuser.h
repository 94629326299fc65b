//===- Fuser.h - Removing the hand-over between a parent and its child ----===//
//
// The invariant: no suspension is removed before the split. Each frame is laid
// out from the program as written, and hand-overs are fused afterwards, in
// ordinary IR (HandOver.h). Before the split there are only direct calls
// (DirectCalls.h), the inlining that Inlining.h allows, earlier reads of an
// awaiter (Awaiters.h), and notes that add no variable to a frame (AwaitTags.h,
// SlotEnds.h, PrivateLoads.h).
//
//===----------------------------------------------------------------------===//

#ifndef MUST_ELIDE_LLVM_PASS_FUSING_FUSER_H
#define MUST_ELIDE_LLVM_PASS_FUSING_FUSER_H

#include "llvm-pass/fusing/AwaitTags.h"
#include "llvm-pass/fusing/HandOver.h"
#include "llvm-pass/fusing/Outcomes.h"
#include "llvm-pass/placing/SlotArea.h"
#include "llvm-pass/placing/Stacker.h"
#include "llvm/IR/PassManager.h"

namespace must_elide {

/// Its members are in the order in which a coroutine meets them.
class Fuser {
public:
  /// To be made just after \p M is lowered.
  Fuser(llvm::Module &M, SlotTable &Table, const Stacker &Stack,
        Reporter &Report, bool Optimize);

  /// \p Placed are the calls in \p F that have just been given their slots.
  void afterPlacing(llvm::Function &F, llvm::ArrayRef<PlacedCall> Placed,
                    llvm::FunctionAnalysisManager &FAM);
  void beforeSplit(llvm::Function &F, const Coroutine &Info,
                   llvm::FunctionAnalysisManager &FAM);
  void afterSplit(llvm::Function &Ramp, Coroutine &Info,
                  llvm::FunctionAnalysisManager &FAM);

  /// Fuses the hand-overs of \p Resume to its children, and makes the variant
  /// that its parents will run. Returns that if the call graph must hold it.
  llvm::Function *fuse(llvm::Function &Resume,
                       llvm::FunctionAnalysisManager &FAM);

  void finish(llvm::Module &M);
  void afterDeadCodeIsGone(llvm::FunctionAnalysisManager &FAM);

  /// The functions that are entered for each await, as those of the frame stack
  /// are.
  llvm::SmallVector<llvm::WeakVH> resumedOften();

private:
  class CallAdvisor;
  class AwaitFuser;
  class ResumeFuser;

  void tagAwaits(llvm::Module &M);
  void tagAwaits(llvm::Function &F);
  std::optional<Fusion> whyNot(const llvm::Function &F) const;
  void report(llvm::Function &F, const Slot &Info, Fusion Outcome);
  const Slot &slotFor(const AwaitTag &Tag) const {
    return Table.Slots[Tag.id()];
  }
  /// How large a start function, or an eager ramp, \p Child may have.
  unsigned startLimit(const Coroutine &Child) const;
  void inlineRamp(llvm::CallBase &Call, const Slot &Info, bool IsCold,
                  llvm::FunctionAnalysisManager &FAM);

  SlotTable &Table;
  const Stacker &Stack;
  StepGate &Steps;
  Reporter &Report;
  bool Optimize;

  /// For the slots of awaits that cannot be fused, the reason.
  llvm::DenseMap<const Slot *, Fusion> Refused;
  llvm::SmallPtrSet<const Slot *, 16> Tagged;
  /// For each slot that is transferred to again and again, the slots whose
  /// tasks are given to it, and to those in turn.
  llvm::DenseMap<const Slot *, llvm::SmallVector<const Slot *, 0>> Streams;
  /// The functions whose frame some parent transfers to; may call resume() on
  /// in await_suspend; may have in a stream; or gives to something else.
  llvm::SmallPtrSet<const PlacedCallee *, 16> Awaited, Resumed, Streamed,
      NotAwaited;
  /// The coroutines that may finish in their ramps.
  llvm::SmallPtrSet<const Coroutine *, 16> Eager;
  /// The coroutine of each ramp that takes a slot.
  llvm::ValueMap<const llvm::Function *, const Coroutine *> Ramps;
  /// The place of each slot in the table.
  llvm::DenseMap<const Slot *, unsigned> IdOf;
  /// How many slots each function has.
  llvm::DenseMap<const PlacedCallee *, unsigned> SlotsOf;
  /// The resume point that a coroutine's ramp leaves it at, if there is just
  /// one.
  llvm::DenseMap<const Coroutine *, std::optional<uint64_t>> FirstIndex;
  llvm::MapVector<const Coroutine *, ChildEntry> Entries;
  /// The coroutines that would be in Entries, had their step been allowed.
  llvm::SmallPtrSet<const Coroutine *, 4> Skipped;
  llvm::SmallVector<llvm::WeakVH> StepFunctions;
};

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_FUSING_FUSER_H
