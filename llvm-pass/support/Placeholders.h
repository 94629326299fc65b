//===- Placeholders.h - What stands in the IR only while the pass works ---===//

#ifndef MUST_ELIDE_LLVM_PASS_SUPPORT_PLACEHOLDERS_H
#define MUST_ELIDE_LLVM_PASS_SUPPORT_PLACEHOLDERS_H

#include "llvm/IR/DerivedTypes.h"
#include "llvm/IR/GlobalValue.h"
#include "llvm/IR/ValueHandle.h"

namespace must_elide {

/// Declares a function that stands for something until the pass replaces it.
llvm::FunctionCallee declarePlaceholder(llvm::Module &M, llvm::StringRef Name,
                                        llvm::Type *Result,
                                        llvm::ArrayRef<llvm::Type *> Params);
llvm::Function *findPlaceholder(llvm::Module &M, llvm::StringRef Name);
bool isPlaceholder(const llvm::GlobalValue &Global);
bool isPlaceholderCall(const llvm::Value &V, llvm::StringRef Name);
void erasePlaceholderDeclarations(llvm::Module &M);

/// A constant that stands for a number of bytes, until settleBytes is given
/// \p StandIn and the number.
llvm::Constant &awaitBytes(llvm::Module &M, llvm::WeakVH &StandIn);
void settleBytes(llvm::Value *StandIn, uint64_t Bytes);

/// The operand bundle of a call that waits for the size of a frame. As the
/// optimiser does not know it, it neither inlines the call nor draws
/// conclusions from it.
inline constexpr llvm::StringLiteral BundleTag = "must-elide";

/// Whether \p F is, or uses, something that only the pass may put in a module.
bool holdsUnfinishedWork(const llvm::Function &F);

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_SUPPORT_PLACEHOLDERS_H
