//===- Publishing.h - Entries for callers that cannot see -----------------===//

#ifndef MUST_ELIDE_LLVM_PASS_PLACING_PUBLISHING_H
#define MUST_ELIDE_LLVM_PASS_PLACING_PUBLISHING_H

#include "llvm-pass/placing/CalleeFactory.h"

namespace must_elide {

/// Gives each published function its entry, and the symbol for its bound. To be
/// called before any call is rewritten. An entry stays out of line, as a
/// profile can turn the calls to it into direct ones before it is finished.
void startPublishing(const Plan &Instances, CalleeFactory &Targets,
                     SlotTable &State, uint32_t StackSignature);

/// The symbol that a direct call to \p F with \p Bound goes to.
llvm::FunctionCallee boundEntry(llvm::Function &F, uint64_t Bound);

/// To be called when all sizes are known. Checks the bound, and attaches the
/// descriptor.
void finishPublishing(const Publication &P, Reporter &Report,
                      const llvm::Module &M);

/// Stands for the bytes that a recursive call to \p C takes.
llvm::Constant &declareStackBytes(llvm::Module &M, Coroutine &C,
                                  uint64_t Limit);
/// Replaces that by the number.
void defineStackBytes(const llvm::Module &M, const Coroutine &C);

/// Says whether the recursive calls to \p F, which is \p C, use the frame
/// stack.
void reportStackCalls(llvm::Function &F, const Coroutine &C,
                      const Extent &Frame, Reporter &Report);

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_PLACING_PUBLISHING_H
