//===- Lowering.h - Carrying out the marks --------------------------------===//

#ifndef MUST_ELIDE_LLVM_PASS_PLACING_LOWERING_H
#define MUST_ELIDE_LLVM_PASS_PLACING_LOWERING_H

#include "llvm-pass/placing/SlotTable.h"

namespace must_elide {

/// Removes all marks from \p M, points each marked call at the function that
/// the plan gives it, and notes in \p State what has to wait for frame sizes.
/// Returns whether it changed \p M.
bool lowerMarks(llvm::Module &M, SlotTable &State);

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_PLACING_LOWERING_H
