//===- Lowering.h - Carrying out the marks --------------------------------===//

#ifndef MUST_ELIDE_LLVM_PASS_PLACING_LOWERING_H
#define MUST_ELIDE_LLVM_PASS_PLACING_LOWERING_H

#include "llvm-pass/marks/Reporter.h"
#include "llvm-pass/placing/Stacker.h"

namespace must_elide {

/// What has to wait for the sizes of frames.
struct Lowered {
  std::unique_ptr<SlotTable> Table;
  std::unique_ptr<Stacker> Stack;
};

/// Removes all marks from \p M, and points each marked call at the function
/// that the plan gives it. Returns nothing if it left \p M as it was.
std::optional<Lowered> lowerMarks(llvm::Module &M, Reporter &Report);

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_PLACING_LOWERING_H
