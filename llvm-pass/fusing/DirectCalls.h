//===- DirectCalls.h - Resuming and destroying a known coroutine ----------===//
//
// Only one coroutine can live in most slots: the slot's occupant. resume() and
// destroy() on such a slot can only call the occupant's functions, so they
// become direct calls, and small ones are inlined. This removes no suspension.
// It is what turns a pipeline of generators into a loop.
//
// A generator that can nest is resumed through a handle in its promise. Where
// StoredAddresses.h suggests that this is a slot which is alive, that is
// tested:
//
//   if (handle == slot) slot.resume() else handle.resume()
//
//===----------------------------------------------------------------------===//

#ifndef MUST_ELIDE_LLVM_PASS_FUSING_DIRECTCALLS_H
#define MUST_ELIDE_LLVM_PASS_FUSING_DIRECTCALLS_H

#include "llvm/IR/Instructions.h"
#include "llvm/IR/PassManager.h"

namespace must_elide {

/// Tells makeCallsDirect what lives in \p Slot.
void setOccupant(llvm::AllocaInst &Slot, llvm::Function &Resume,
                 llvm::Function &Cleanup);

/// What the pipeline has to say about the calls of one function.
class DirectCallsAdvisor {
public:
  virtual ~DirectCallsAdvisor() = default;
  virtual bool mayGuess(const llvm::AllocaInst &) { return true; }
  /// Is told of a guess that is not made, as nothing could be inlined for it.
  virtual void noteTooLarge(const llvm::AllocaInst &) {}
  /// Is told of each call of resume() on a slot that has become direct.
  virtual void noteResumed(const llvm::AllocaInst &, llvm::CallBase &) {}
};

/// This adds calls, so a CGSCC pass that runs it must update the call graph as
/// for a change of its own.
///
/// A coroutine destroys its children on each of its ways out, so there the
/// calls to their cleanups are made `noinline`. Which are worth inlining shows
/// after the split.
void makeCallsDirect(llvm::Function &F, DirectCallsAdvisor &Advisor,
                     llvm::FunctionAnalysisManager &FAM);

/// must-elide-fuse: does that with no advice.
struct DirectCallsPass : llvm::PassInfoMixin<DirectCallsPass> {
  llvm::PreservedAnalyses run(llvm::Function &F,
                              llvm::FunctionAnalysisManager &FAM);
};

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_FUSING_DIRECTCALLS_H
