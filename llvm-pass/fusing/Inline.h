//===- Inline.h - Inlining what LLVM's inliner could not see --------------===//

#ifndef MUST_ELIDE_LLVM_PASS_FUSING_INLINE_H
#define MUST_ELIDE_LLVM_PASS_FUSING_INLINE_H

#include "llvm/IR/InstrTypes.h"
#include "llvm/IR/PassManager.h"

namespace must_elide {

/// Inlines \p Call if its callee is small. With \p Insist, `noinline` on the
/// callee does not count; that is for the ramp and the cleanup of a straight
/// coroutine, which hold none of its body.
bool inlineIfSmall(llvm::CallBase &Call, bool Insist,
                   llvm::FunctionAnalysisManager &FAM);

/// Inlines the small functions that are given a part of \p Frame. The inliner
/// leaves them on cold paths, where they make the whole frame escape.
void inlineUsersOf(llvm::Argument &Frame, llvm::FunctionAnalysisManager &FAM);

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_FUSING_INLINE_H
