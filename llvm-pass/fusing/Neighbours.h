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

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_FUSING_NEIGHBOURS_H
