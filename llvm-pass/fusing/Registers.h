//===- Registers.h - Saving fewer registers on each resumption ------------===//
//
// A value that is live across a call takes a register that the function has to
// save, and a coroutine that is not fused pays for that twice for each await.
// Two kinds of value need not:
//
//  - CoroSplit computes the addresses of a frame's variables on entry. They are
//    computed where they are used.
//  - A handler keeps its exception while it runs destructors. If no other value
//    but the frame outlives a call, that goes to the machine stack.
//
//===----------------------------------------------------------------------===//

#ifndef MUST_ELIDE_LLVM_PASS_FUSING_REGISTERS_H
#define MUST_ELIDE_LLVM_PASS_FUSING_REGISTERS_H

#include "llvm/IR/Function.h"

namespace must_elide {

/// Computes each address of a field in the blocks that use it.
void sinkAddresses(llvm::Function &F);

/// To be called when all other optimisation of the IR is done.
void spareSavedRegisters(llvm::Function &Resume);

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_FUSING_REGISTERS_H
