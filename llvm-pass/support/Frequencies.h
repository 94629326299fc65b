//===- Frequencies.h - How often the blocks of a function run -------------===//

#ifndef MUST_ELIDE_LLVM_PASS_SUPPORT_FREQUENCIES_H
#define MUST_ELIDE_LLVM_PASS_SUPPORT_FREQUENCIES_H

#include "llvm/ADT/SmallPtrSet.h"
#include "llvm/IR/Function.h"

namespace must_elide {

struct Frequencies {
  explicit Frequencies(llvm::Function &F);

  /// The blocks that a profile, if there is one, shows to be cold.
  llvm::SmallPtrSet<const llvm::BasicBlock *, 8> ProfiledCold;
  /// Those that LLVM expects to run less than once in four calls.
  llvm::SmallPtrSet<const llvm::BasicBlock *, 8> Unlikely;
};

/// The blocks that a profile shows to be cold. Without one, those that only a
/// branch which is marked as unlikely leads to, unless they are a loop.
llvm::SmallPtrSet<const llvm::BasicBlock *, 8> findColdCode(llvm::Function &F);

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_SUPPORT_FREQUENCIES_H
