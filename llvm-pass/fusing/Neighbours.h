//===- Neighbours.h - Guessing the next frame of a recursion --------------===//
//
// The frames of a recursion mostly lie side by side. A processor that has to
// load each one's address from the last does little else meanwhile, so the loop
// of Recursion.h guesses it, and only tests what it has loaded:
//
//   down: if (slot == frame + Stride) start the child at frame + Stride
//   up:   if (next == frame - Stride) { frame -= Stride; goto again }
//
// The way down is a copy of the code as far as the switch. There LLVM sees that
// the two frames do not overlap, and so which resume point is next.
//
//===----------------------------------------------------------------------===//

#ifndef MUST_ELIDE_LLVM_PASS_FUSING_NEIGHBOURS_H
#define MUST_ELIDE_LLVM_PASS_FUSING_NEIGHBOURS_H

#include "llvm/IR/Instructions.h"

namespace must_elide {

/// The variable of the loop over frames, if \p Body is such a loop: its entry
/// leads straight there, the frame is the only phi, and each branch back has
/// the loop as its first successor alone.
llvm::PHINode *findFrameVariable(llvm::Function &Body);

/// \p Frame is the variable of the loop over the frames of \p Resume. With
/// \p CopySwitch the loop may become irreducible.
void guessNeighbours(llvm::PHINode &Frame, llvm::Function &Resume,
                     bool CopySwitch);

/// To be called when the loop in \p Body has been simplified.
///
/// The code generator may copy the start of a block to the end of the one
/// before it. If that block has the frame's phi, `frame + Stride` in one round
/// and `frame` in the next then look like different addresses to the scheduler,
/// which swaps a store and a load. This stops it, and hides nothing in the IR.
void keepRoundsInOrder(llvm::Function &Body, llvm::Function &Resume);

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_FUSING_NEIGHBOURS_H
