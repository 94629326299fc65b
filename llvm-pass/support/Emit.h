//===- Emit.h - Writing the pass's own functions --------------------------===//

#ifndef MUST_ELIDE_LLVM_PASS_SUPPORT_EMIT_H
#define MUST_ELIDE_LLVM_PASS_SUPPORT_EMIT_H

#include "llvm/IR/IRBuilder.h"

namespace must_elide {

/// Emits `if (Condition) Then()` at the end of a block. \p Then may end its
/// own.
void emitIf(llvm::IRBuilderBase &Builder, llvm::Value *Condition,
            llvm::function_ref<void()> Then, llvm::MDNode *Weights = nullptr);

/// Tells AddressSanitizer that \p Bytes at \p From are dead, or usable again.
void emitPoison(llvm::IRBuilderBase &Builder, llvm::Value &From,
                llvm::Value &Bytes);
void emitUnpoison(llvm::IRBuilderBase &Builder, llvm::Value &From,
                  llvm::Value &Bytes);

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_SUPPORT_EMIT_H
