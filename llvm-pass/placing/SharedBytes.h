//===- SharedBytes.h - Variables that CoroSplit lays over each other ------===//
//
// CoroSplit gives the same bytes of a frame to variables that are never live
// together, and erases their lifetime markers. Nothing then tells LLVM that an
// int there has made way for a float. A suspension between the two usually
// hides that, until fusion or inlining takes it away. So where such variables
// start and end, the pass puts a boundary (Boundaries.h). Slots are variables
// like any other.
//
// So it does for a variable that may hold another type each time, as a union
// may. With that, two frames of one coroutine need no boundary between them:
// each byte has the same type in both, or has a boundary of its own.
//
//===----------------------------------------------------------------------===//

#ifndef MUST_ELIDE_LLVM_PASS_PLACING_SHAREDBYTES_H
#define MUST_ELIDE_LLVM_PASS_PLACING_SHAREDBYTES_H

#include "llvm/IR/Instructions.h"

namespace must_elide {

/// Notes that \p Storage is a slot. Two that have the same \p Layout, which is
/// not 0, are for the same coroutine.
void tagSlot(llvm::AllocaInst &Storage, uint64_t Layout);

/// Has \p RunCoroSplit split \p Coroutine, and then puts boundaries in its
/// parts. The frame is laid out as it would be without them.
void splitWithBoundaries(llvm::Function &Coroutine,
                         llvm::function_ref<void()> RunCoroSplit);

void untagSlots(llvm::Function &F);

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_PLACING_SHAREDBYTES_H
