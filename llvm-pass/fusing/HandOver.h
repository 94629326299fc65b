//===- HandOver.h - Running a child without leaving its parent ------------===//
//
// A transfer means "call the resume function that this frame names". A fused
// one does just that, and tests at run time all that it takes for granted:
//
//   if (next == slot && slot.resume == child.resume) {
//     next = child.step(slot)
//     if (next == null) return
//     if (next == frame && frame.resume == parent.resume && frame.index == K)
//       goto resume_point_K
//   }
//   musttail next.resume(next)
//
// The parent is suspended throughout, with its frame complete, and the call to
// the child stands in no handler. So the awaiters may do as they like. For a
// start function the first test also reads the child's index.
//
// Where await_suspend calls resume() instead, the same first test leads to the
// child's start function, and then control goes on as after that call:
//
//   if (next == slot && slot.resume == child.resume && slot.index == K)
//     next = child.start(slot)
//   if (next != null) next.resume(next)
//
// Usually the optimiser can see the outcome of each test, and removes it.
//
//===----------------------------------------------------------------------===//

#ifndef MUST_ELIDE_LLVM_PASS_FUSING_HANDOVER_H
#define MUST_ELIDE_LLVM_PASS_FUSING_HANDOVER_H

#include "llvm-pass/fusing/ResumeFunction.h"
#include "llvm/IR/ValueHandle.h"

namespace must_elide {

/// How a parent can run a coroutine.
struct ChildEntry {
  llvm::WeakVH Resume;
  /// A step function or a start function.
  llvm::WeakVH Variant;
  bool IsStart = false;
  /// Where the coroutine must be suspended, if the variant does not ask.
  std::optional<ResumeIndex> First;
  /// The most machine stack that fused parents hold while the innermost child
  /// of this coroutine runs.
  uint64_t StackOfParents = 0;
  /// Whether it can hand back by a transfer.
  bool Transfers = true;
  /// If it may be a stage of a stream, as for StreamStage.
  llvm::WeakVH Body;
  llvm::SmallVector<uint64_t, 0> OwnAwaits;
};

struct HandOver {
  /// The branch that leads to all the rest.
  llvm::BranchInst *Guard;
  llvm::CallInst *RunsChild;
  /// Its jump to the resume point.
  llvm::BranchInst *Back;
  /// What the plain transfer goes to, in the block that makes it.
  llvm::PHINode *Next;
};

/// Fuses the transfers of one resume function.
class HandOverFuser {
public:
  explicit HandOverFuser(llvm::Function &Resume)
      : Resume(Resume), Entry(Dispatch::find(Resume)) {}

  /// Whether a jump can do what resuming the coroutine at \p Index would.
  bool canJumpTo(uint64_t Index) const {
    return !Entry || Entry->resumePoint(Index);
  }

  /// Fuses \p Transfer, which leaves the coroutine suspended at \p Index, for
  /// the case that it goes to \p Child in \p Slot. The function's locals must
  /// have a fixed size.
  HandOver fuse(llvm::CallInst &Transfer, uint64_t Index, llvm::Value &Slot,
                const ChildEntry &Child);

private:
  llvm::BasicBlock &resumePoint(uint64_t Index);

  llvm::Function &Resume;
  std::optional<Dispatch> Entry;
  /// The only resume point, if there is no dispatch.
  llvm::BasicBlock *Restart = nullptr;
};

/// Fuses \p Resumption, which is no tail call, for the case that it goes to
/// \p Child in \p Slot. Returns the branch that leads to all the rest.
llvm::BranchInst &fuseResumption(llvm::CallBase &Resumption, llvm::Value &Slot,
                                 const ChildEntry &Child);

/// A child may destroy its parent, so the parent's frame must not be read
/// before the test for it. But CoroElide needs the `dereferenceable` that lets
/// LLVM do so. This withholds it while it lives, and then makes the reads of
/// the tests that are left volatile, which no later read is moved above.
class NoEarlyReads {
public:
  explicit NoEarlyReads(llvm::Function &Resume);
  NoEarlyReads(const NoEarlyReads &) = delete;
  NoEarlyReads &operator=(const NoEarlyReads &) = delete;
  ~NoEarlyReads();

private:
  llvm::Function &Resume;
  uint64_t FrameBytes;
};

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_FUSING_HANDOVER_H
