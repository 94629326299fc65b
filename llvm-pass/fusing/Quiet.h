//===- Quiet.h - Code that can neither resume nor destroy a coroutine -----===//
//
// While such code runs, nobody can tell whether a coroutine is suspended, as it
// calls nothing unknown and lets no other thread learn of anything.
//
//===----------------------------------------------------------------------===//

#ifndef MUST_ELIDE_LLVM_PASS_FUSING_QUIET_H
#define MUST_ELIDE_LLVM_PASS_FUSING_QUIET_H

#include "llvm/IR/Function.h"

namespace must_elide {

/// For the wrapper of an await_suspend. That has the suspended coroutine in
/// hand, so even a volatile store counts: it may start an interrupt handler.
bool isQuietAwaiter(const llvm::Function &Wrapper);

/// For the body of a coroutine. That may also throw and catch.
bool isQuietBody(const llvm::Function &Body);

/// Whether \p I is sure not to wait for another thread, nor to end the program
/// as if all were well.
bool cannotBlock(const llvm::Instruction &I);

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_FUSING_QUIET_H
