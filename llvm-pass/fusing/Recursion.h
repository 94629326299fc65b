//===- Recursion.h - A coroutine that awaits itself -----------------------===//
//
// Down and up, such a coroutine mostly transfers to its own resume function.
// That is a tail call to itself, and so a jump:
//
//   again: switch (frame.index) ...
//          if (next.resume == resume) { frame = next; goto again }
//          musttail next.resume(next)
//
// It takes no more machine stack, whatever the depth. Likewise, where it
// destroys a frame that names its own cleanup, that is inlined.
//
//===----------------------------------------------------------------------===//

#ifndef MUST_ELIDE_LLVM_PASS_FUSING_RECURSION_H
#define MUST_ELIDE_LLVM_PASS_FUSING_RECURSION_H

#include "llvm/IR/PassManager.h"

namespace must_elide {

/// \p Body is \p Resume, or its step function.
void loopOnRecursion(llvm::Function &Body, llvm::Function &Resume,
                     llvm::Function *Cleanup,
                     llvm::FunctionAnalysisManager &FAM);

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_FUSING_RECURSION_H
