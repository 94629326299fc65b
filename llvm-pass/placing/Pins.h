//===- Pins.h - Keeping a function whole while it waits for sizes ---------===//
//
// Inlining a function whose slots have no size would move them into other
// frames, and could close a cycle. So it is pinned: `noinline` and
// `noduplicate` until they have. What the program said of it comes back then.
//
//===----------------------------------------------------------------------===//

#ifndef MUST_ELIDE_LLVM_PASS_PLACING_PINS_H
#define MUST_ELIDE_LLVM_PASS_PLACING_PINS_H

#include "llvm/IR/Function.h"

namespace must_elide {

void pin(llvm::Function &F);
void unpin(llvm::Function &F);
bool isPinned(const llvm::Function &F);

/// `alwaysinline` on a call overrules `noinline` on its callee. This suspends
/// it on the calls that may reach a pinned function, once all are pinned.
void suspendForcedInlining(llvm::Module &M);

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_PLACING_PINS_H
