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
  /// Only for a start function: its resume point, and the field that names it.
  std::optional<std::pair<uint64_t, IndexField>> Start;
  /// The most machine stack that fused parents hold while the innermost child
  /// of this coroutine runs.
  uint64_t StackOfParents = 0;
};

struct HandOver {
  /// The branch that leads to all the rest.
  llvm::BranchInst *Guard;
  llvm::CallInst *RunsChild;
  /// Its jump to the resume point.
  llvm::BranchInst *Back;

  /// Leaves the transfer as it was.
  void disable() const;
};

/// Fuses \p Transfer, which suspends its coroutine at resume point \p Index,
/// for the case that it goes to \p Child in \p Slot.
HandOver fuseHandOver(llvm::CallInst &Transfer, const Dispatch &Parent,
                      uint64_t Index, llvm::Value &Slot,
                      const ChildEntry &Child);

/// Gives \p H a copy of the code from its resume point to the end of the
/// child's slot, if that is short. There, all is known of the child's frame.
void copyResumePoint(const HandOver &H);

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_FUSING_HANDOVER_H
