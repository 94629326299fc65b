//===- Reachable.h - The blocks that some others lead to ------------------===//

#ifndef MUST_ELIDE_LLVM_PASS_SUPPORT_REACHABLE_H
#define MUST_ELIDE_LLVM_PASS_SUPPORT_REACHABLE_H

#include "llvm/ADT/SmallPtrSet.h"
#include "llvm/IR/CFG.h"

namespace must_elide {

using ReachedBlocks = llvm::SmallPtrSet<llvm::BasicBlock *, 32>;

/// Adds \p Start to \p Reached, with all the blocks that it leads to. Given
/// `Inverse<BasicBlock *>`, adds those that lead to it instead.
template <typename Direction = llvm::BasicBlock *>
void addReachable(llvm::BasicBlock &Start, ReachedBlocks &Reached) {
  llvm::SmallVector<llvm::BasicBlock *> Worklist = {&Start};
  while (!Worklist.empty())
    if (llvm::BasicBlock *BB = Worklist.pop_back_val();
        Reached.insert(BB).second)
      llvm::append_range(Worklist, llvm::children<Direction>(BB));
}

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_SUPPORT_REACHABLE_H
