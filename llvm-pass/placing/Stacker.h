//===- Stacker.h - The frame stack's stage --------------------------------===//
//
// Lowering rewrites the calls that use the frame stack (Borrowers.h) and gives
// published functions their entries (Publishing.h). Both need the sizes of
// frames in the end. This stage keeps what they leave open, and settles it as
// the coroutines are split.
//
//===----------------------------------------------------------------------===//

#ifndef MUST_ELIDE_LLVM_PASS_PLACING_STACKER_H
#define MUST_ELIDE_LLVM_PASS_PLACING_STACKER_H

#include "llvm-pass/marks/Reporter.h"
#include "llvm-pass/placing/SlotTable.h"
#include "llvm-pass/stacking/UnseenCalls.h"
#include "llvm/ADT/MapVector.h"

namespace must_elide {

/// How a coroutine uses the frame stack, and how its callers do.
struct StackedCoroutine {
  /// It lends a room to its children, and so takes one from its caller.
  bool TakesRoom = false;
  /// Its frame may lie where a unit with `check` comes to look at it.
  bool IsExposed = false;
  /// It awaits itself on the frame stack.
  bool CallsItself = false;

  /// Its ordinary ramp may leave all but Allocation to its entry
  /// (SharedEntry.h). Both then give the frame one destroy function, and a flag
  /// that tells that whether to release it.
  bool SharesEntry = false;
  llvm::WeakVH Allocation;

  /// For its recursive calls: the constant that stands for the bytes that they
  /// take, the most that they may, and those that are to have a remark.
  llvm::WeakVH RecursiveBytes;
  uint64_t RecursiveLimit = 0;
  std::vector<std::pair<Mark, Holder>> RecursiveCalls;
};

/// A function whose descriptor waits for the size of its frame.
struct Publication {
  llvm::WeakVH Ordinary, Entry;
  /// For a forwarder's entry, the constant that stands for the size of its
  /// slot.
  llvm::WeakVH Bytes;
  Mark Info;
  /// What the entry calls or is a copy of; null if that takes no slot.
  const PlacedCallee *Callee = nullptr;
  RoomUse Room = RoomUse::None;
  /// A call that keeps the frame from ever fitting its bound, if there is one.
  std::optional<Mark> Endless;
  /// What the descriptor is for. A direct call mostly finds a bound without.
  bool ForStack = false, ForBound = false;
};

class Stacker {
public:
  /// To be made before \p M is lowered.
  Stacker(llvm::Module &M, const MarkOptions &Options, Reporter &Report);
  Stacker(const Stacker &) = delete;
  Stacker &operator=(const Stacker &) = delete;

  StackedCoroutine &of(const Coroutine &C) { return Coroutines[&C]; }
  const StackedCoroutine &of(const Coroutine &C) const;

  void beforeSplit(llvm::Function &F, const Coroutine &C, bool Optimize);
  void afterSplit(llvm::Function &Ramp, const Coroutine &C);
  /// To be called when all coroutines are split. Attaches the descriptors.
  void finish(llvm::Module &M);

  const Allocator Heap;
  Segments Memory;
  StackCalls Calls;
  const bool UsesExceptions;
  std::vector<Publication> Publications;

private:
  Reporter &Report;
  llvm::MapVector<const Coroutine *, StackedCoroutine> Coroutines;
};

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_PLACING_STACKER_H
