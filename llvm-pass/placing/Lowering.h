//===- Lowering.h - Carrying out the marks --------------------------------===//

#ifndef MUST_ELIDE_LLVM_PASS_PLACING_LOWERING_H
#define MUST_ELIDE_LLVM_PASS_PLACING_LOWERING_H

#include "llvm-pass/marks/Reporter.h"
#include "llvm-pass/placing/SlotTable.h"

namespace must_elide {

/// Removes all marks from \p M, and points each marked call at the function
/// that the plan gives it. Returns what has to wait for frame sizes, or null if
/// it left \p M as it was.
std::unique_ptr<SlotTable> lowerMarks(llvm::Module &M, Reporter &Report);

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_PLACING_LOWERING_H
