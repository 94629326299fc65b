//===- Awaiters.h - Reading an awaiter before writing elsewhere -----------===//
//
// A typical await_suspend stores the parent in the child's promise, and then
// returns the child, which it reads from the awaiter again. Once the awaiter is
// in a frame, LLVM can no longer tell that the store has left it alone. Before,
// it is a local whose address nothing keeps, so its reads can move up.
//
//===----------------------------------------------------------------------===//

#ifndef MUST_ELIDE_LLVM_PASS_FUSING_AWAITERS_H
#define MUST_ELIDE_LLVM_PASS_FUSING_AWAITERS_H

#include "llvm/IR/PassManager.h"

namespace must_elide {

/// To be called just before \p Coroutine is split.
void readAwaitersFirst(llvm::Function &Coroutine,
                       llvm::FunctionAnalysisManager &FAM);

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_FUSING_AWAITERS_H
