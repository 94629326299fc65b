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

/// \p Frame is the variable of the loop over the frames of \p Resume. Each
/// branch back has the loop as its first successor. With \p CopySwitch the loop
/// may become irreducible.
void guessNeighbours(llvm::PHINode &Frame, llvm::Function &Resume,
                     bool CopySwitch);

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_FUSING_NEIGHBOURS_H
