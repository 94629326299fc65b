//===- Fuse.h - Merging a coroutine into the function that holds it -------===//
//
// The pass knows which coroutine lives in a slot. So it can resume and destroy
// that one by direct calls, inline those, and run an awaited child without
// suspending its parent. What is then left of the slot is ordinary variables.
//
//===----------------------------------------------------------------------===//

#ifndef MUST_ELIDE_LLVM_PASS_FUSING_FUSE_H
#define MUST_ELIDE_LLVM_PASS_FUSING_FUSE_H

#include "llvm/IR/Instructions.h"
#include "llvm/IR/PassManager.h"

namespace must_elide {

/// The parts of the only coroutine whose frame can be in a slot.
struct Occupant {
  llvm::Function *Resume = nullptr;
  /// Destroys the coroutine without releasing its frame.
  llvm::Function *Cleanup = nullptr;
  /// Null unless the coroutine is straight.
  llvm::Function *Step = nullptr;
};

/// Tells FusePass what lives in \p Slot.
void setOccupant(llvm::AllocaInst &Slot, const Occupant &Parts);

/// must-elide-fuse. It adds calls, so a CGSCC pass that runs it must update the
/// call graph as for a change of its own.
struct FusePass : llvm::PassInfoMixin<FusePass> {
  llvm::PreservedAnalyses run(llvm::Function &F,
                              llvm::FunctionAnalysisManager &FAM);
};

/// Lets the inliner have the calls in \p Resume that destroy a child, which
/// FusePass kept from it while the coroutine was unsplit.
void releaseCleanups(llvm::Function &Resume);

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_FUSING_FUSE_H
