//===- Continuation.h - A fused await's own copy of what follows it -------===//
//
// The code at a resume point takes the child's result and destroys the child.
// After a real suspension it knows nothing of the child's frame. After a fused
// await it could know all, were it not the same code. So it is copied.
//
//===----------------------------------------------------------------------===//

#ifndef MUST_ELIDE_LLVM_PASS_FUSING_CONTINUATION_H
#define MUST_ELIDE_LLVM_PASS_FUSING_CONTINUATION_H

#include "llvm-pass/fusing/HandOver.h"

namespace must_elide {

/// Gives \p H a copy of the code from its resume point to the end of the
/// child's slot, if that is short; and on to the start of a loop around it.
///
/// Where the copy would throw before it has changed anything, it transfers to
/// its own coroutine instead, which does the same again and throws. So a start
/// function needs no handler for its children's exceptions.
void copyContinuation(const HandOver &H);

/// An await whose child has finished without a transfer goes straight on to
/// that code. So there it is \p Entry's way to resume point \p Index that gets
/// the copy. \p Await is the block of the await, and \p Slot its child's.
void separateResumption(const Dispatch &Entry, uint64_t Index,
                        llvm::BasicBlock &Await, llvm::Value &Slot);

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_FUSING_CONTINUATION_H
