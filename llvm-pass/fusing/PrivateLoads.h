//===- PrivateLoads.h - Loads of what the program cannot write ------------===//
//
// A frame's header, its index and the values that CoroSplit saves in it are no
// objects of the program. No assignment in the source can change them, wherever
// its pointer came from.
//
//===----------------------------------------------------------------------===//

#ifndef MUST_ELIDE_LLVM_PASS_FUSING_PRIVATELOADS_H
#define MUST_ELIDE_LLVM_PASS_FUSING_PRIVATELOADS_H

#include "llvm/IR/Instructions.h"

namespace must_elide {

void markPrivate(llvm::LoadInst &Load);
bool isPrivateLoad(const llvm::Instruction &I);

/// Whether \p I is sure to be an assignment in the source. Only those have a
/// type for alias analysis.
bool isAssignment(const llvm::Instruction &I);

/// The first is for a coroutine just before it is split, and the second for a
/// part of it just after. They mark as private the loads that the split has
/// added.
void noteWrittenLoads(llvm::Function &Coroutine);
void markAddedLoads(llvm::Function &Part);

void forgetLoads(llvm::Function &F);

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_FUSING_PRIVATELOADS_H
