//===- StackUse.h - How much machine stack a function takes ---------------===//

#ifndef MUST_ELIDE_LLVM_PASS_FUSING_STACKUSE_H
#define MUST_ELIDE_LLVM_PASS_FUSING_STACKUSE_H

#include "llvm/IR/Function.h"
#include <optional>

namespace must_elide {

/// The size of the locals of \p F, if that is fixed.
std::optional<uint64_t> localBytes(const llvm::Function &F);

/// The most that \p F passes to one callee, were all of it passed in memory.
uint64_t argumentBytes(const llvm::Function &F);

/// That, and the most values that are live at once, were all of them spilled.
uint64_t temporaryBytes(const llvm::Function &F);

/// The most locals that a function may gain if it can be on the stack any
/// number of times at once: about what its saved registers vary by.
inline constexpr uint64_t FewLocalBytes = 32;

/// The most locals that a child may bring into \p F, if there is a limit for
/// this reason: a resume() in \p F may come back to \p F, round after round.
std::optional<uint64_t> limitForReentry(const llvm::Function &F);

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_FUSING_STACKUSE_H
