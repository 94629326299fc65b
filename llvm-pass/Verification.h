//===- Verification.h - The option `verify` -------------------------------===//

#ifndef MUST_ELIDE_LLVM_PASS_VERIFICATION_H
#define MUST_ELIDE_LLVM_PASS_VERIFICATION_H

#include "llvm-pass/placing/SlotTable.h"

namespace must_elide {

// Each runs LLVM's verifier and the pass's own checks. A failure ends the
// compilation, with a message that names the stage that has just run.

/// For a function, or a module, whose stages are still working off \p Table.
void verifyAfter(llvm::StringRef Stage, const llvm::Function &F,
                 const SlotTable &Table);
void verifyAfter(llvm::StringRef Stage, const llvm::Module &M,
                 const SlotTable &Table);

/// For a module in which the pass must have left nothing unfinished.
void verifyFinished(llvm::StringRef Stage, const llvm::Module &M);

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_VERIFICATION_H
