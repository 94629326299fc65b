//===- WaitPaths.h - Keeping the path that waits apart --------------------===//
//
// A child that waits gives its handle to a scheduler, after which nothing is
// known of the frame: it may even have finished. If its parent finds that out
// by a test, and not by a transfer, that path joins the one that has not
// waited, and all knowledge is lost there too. So it gets its own copy of the
// rest:
//
//   if (wait) enqueue(slot)                 if (wait) {
//   if (!slot.done()) suspend       ==>       enqueue(slot)
//   rest                                      if (!slot.done()) suspend
//                                             rest
//                                           } else rest
//
//===----------------------------------------------------------------------===//

#ifndef MUST_ELIDE_LLVM_PASS_FUSING_WAITPATHS_H
#define MUST_ELIDE_LLVM_PASS_FUSING_WAITPATHS_H

#include "llvm-pass/fusing/FrameFields.h"
#include "llvm/IR/PassManager.h"

namespace must_elide {

/// Parts the paths that have lost track of the child at \p SlotOffset from
/// those that have not. Returns whether any of them joined.
bool separateWaitPath(llvm::Function &F, const OwnFrame &Own,
                      int64_t SlotOffset, llvm::FunctionAnalysisManager &FAM);

/// Whether \p I is a call in such a copy.
bool isOnWaitPath(const llvm::Instruction &I);
void forgetWaitPaths(llvm::Function &F);

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_FUSING_WAITPATHS_H
