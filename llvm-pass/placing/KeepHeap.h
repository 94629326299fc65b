//===- KeepHeap.h - Making sure that a frame is allocated -----------------===//

#ifndef MUST_ELIDE_LLVM_PASS_PLACING_KEEPHEAP_H
#define MUST_ELIDE_LLVM_PASS_PLACING_KEEPHEAP_H

#include "llvm/IR/InstrTypes.h"

namespace must_elide {

/// Makes the unsplit coroutine \p F allocate and release its frame on every
/// call, wherever it is inlined.
void keepHeap(llvm::Function &F);

/// Keeps the optimiser from eliding \p Call, whose callee cannot be changed.
void keepHeap(llvm::CallBase &Call);

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_PLACING_KEEPHEAP_H
