//===- DirectCalls.h - Resuming and destroying a known coroutine ----------===//
//
// Only one coroutine can live in most slots: the slot's occupant. resume() and
// destroy() on such a slot can only call the occupant's functions, so they
// become direct calls, and small ones are inlined. This removes no suspension.
// It is what turns a pipeline of generators into a loop.
//
//===----------------------------------------------------------------------===//

#ifndef MUST_ELIDE_LLVM_PASS_FUSING_DIRECTCALLS_H
#define MUST_ELIDE_LLVM_PASS_FUSING_DIRECTCALLS_H

#include "llvm/IR/Instructions.h"
#include "llvm/IR/PassManager.h"

namespace must_elide {

/// Tells DirectCallsPass what lives in \p Slot.
void setOccupant(llvm::AllocaInst &Slot, llvm::Function &Resume,
                 llvm::Function &Cleanup);

/// must-elide-fuse. It adds calls, so a CGSCC pass that runs it must update the
/// call graph as for a change of its own.
///
/// A coroutine destroys its children on each of its ways out, so there the
/// calls to their cleanups are made `noinline`. Which are worth inlining shows
/// after the split.
struct DirectCallsPass : llvm::PassInfoMixin<DirectCallsPass> {
  llvm::PreservedAnalyses run(llvm::Function &F,
                              llvm::FunctionAnalysisManager &FAM);
};

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_FUSING_DIRECTCALLS_H
