//===- Publishing.h - Entries for callers that cannot see -----------------===//

#ifndef MUST_ELIDE_LLVM_PASS_PLACING_PUBLISHING_H
#define MUST_ELIDE_LLVM_PASS_PLACING_PUBLISHING_H

#include "llvm-pass/placing/CalleeFactory.h"

namespace must_elide {

/// Gives each published function its entry, and the symbol for its bound. To be
/// called before any call is rewritten.
void startPublishing(const Plan &Instances, CalleeFactory &Targets,
                     SlotTable &State);

/// The symbol that a direct call to \p F with \p Bound goes to.
llvm::FunctionCallee boundEntry(llvm::Function &F, uint64_t Bound);

/// To be called when all sizes are known. Checks the bound, and attaches the
/// descriptor.
void finishPublishing(const Publication &P, Reporter &Report,
                      const llvm::Module &M);

/// Declares the constant that recursive calls to \p C read its size from.
llvm::GlobalVariable &declareStackBytes(llvm::Module &M, Coroutine &C,
                                        uint64_t Limit);
/// To be called once \p C is split.
void defineStackBytes(const Coroutine &C);

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_PLACING_PUBLISHING_H
