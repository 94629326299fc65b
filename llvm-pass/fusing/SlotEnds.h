//===- SlotEnds.h - Where the bytes of a slot are dead --------------------===//
//
// CoroSplit drops the lifetime markers of what it moves into a frame. So both
// ends of a slot's lifetime are restated as writes of garbage over it, which is
// true of dead storage, and which every pass understands. The writes are erased
// once the stores that they make needless are gone.
//
//===----------------------------------------------------------------------===//

#ifndef MUST_ELIDE_LLVM_PASS_FUSING_SLOTENDS_H
#define MUST_ELIDE_LLVM_PASS_FUSING_SLOTENDS_H

#include "llvm/IR/Instructions.h"

namespace must_elide {

/// States the ends of \p Slot, an alloca of an unsplit coroutine.
void markSlotEnds(llvm::AllocaInst &Slot);

/// The slot that \p I ends, if it does.
const llvm::Value *slotEndedBy(const llvm::Instruction &I);

/// Erases each end that stands right beside the end of a slot around it. A
/// start function would otherwise gather those of all levels below it.
void mergeSlotEnds(llvm::Function &Start);

void eraseSlotEnds(llvm::Function &F);
/// Also erases what is left of them in other forms.
void eraseSlotEnds(llvm::Module &M);

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_FUSING_SLOTENDS_H
