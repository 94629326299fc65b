//===- Registers.h - Saving fewer registers on each resumption ------------===//
//
// A value that lives across any call, however rare, takes a register that its
// function saves on entry. A resume function that is not fused pays for that
// twice for each await. So the addresses of a frame's variables are computed
// where they are used, and values cross the call that grows the frame stack in
// memory.
//
//===----------------------------------------------------------------------===//

#ifndef MUST_ELIDE_LLVM_PASS_FUSING_REGISTERS_H
#define MUST_ELIDE_LLVM_PASS_FUSING_REGISTERS_H

#include "llvm/IR/Function.h"

namespace must_elide {

/// To be called when all other optimisation of the IR is done.
void spareSavedRegisters(llvm::Function &Resume);

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_FUSING_REGISTERS_H
