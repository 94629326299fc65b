//===- Publishing.h - Entries for callers that cannot see -----------------===//

#ifndef MUST_ELIDE_LLVM_PASS_PLACING_PUBLISHING_H
#define MUST_ELIDE_LLVM_PASS_PLACING_PUBLISHING_H

#include "llvm-pass/placing/CalleeFactory.h"

namespace must_elide {

/// Gives each published function its entry, and the symbol for its bound. To be
/// called before any call is rewritten. An entry stays out of line, as a
/// profile can turn the calls to it into direct ones before it is finished.
void startPublishing(const Plan &Instances, CalleeFactory &Targets,
                     SlotTable &State, Stacker &Stack);

/// The symbol that a direct call to \p F with \p Bound goes to.
llvm::FunctionCallee boundEntry(llvm::Function &F, uint64_t Bound);

/// To be called when all sizes are known. Checks the bound, and attaches the
/// descriptor.
void finishPublishing(const Publication &P, const Stacker &Stack,
                      Reporter &Report, const llvm::Module &M);

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_PLACING_PUBLISHING_H
