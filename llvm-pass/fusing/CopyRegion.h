//===- CopyRegion.h - Giving one branch its own copy of some blocks -------===//

#ifndef MUST_ELIDE_LLVM_PASS_FUSING_COPYREGION_H
#define MUST_ELIDE_LLVM_PASS_FUSING_COPYREGION_H

#include "llvm/ADT/SetVector.h"
#include "llvm/IR/Instructions.h"

namespace must_elide {

using BlockSet = llvm::SmallSetVector<llvm::BasicBlock *, 16>;

bool canCopy(const llvm::Instruction &I);
/// Whether it can be copied, and calls no function.
bool isPlain(const llvm::Instruction &I);
/// The instructions of \p BB that are likely to take code.
size_t sizeOfCopy(const llvm::BasicBlock &BB);

/// Copies \p Region, and returns the copies in the same order. The first
/// successor of \p Branch is the first of the region, and becomes its copy.
/// Whatever the region both defines and uses, it must define first.
BlockSet copyRegion(llvm::BranchInst &Branch, const BlockSet &Region,
                    llvm::StringRef Suffix);

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_FUSING_COPYREGION_H
