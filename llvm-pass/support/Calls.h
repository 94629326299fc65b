//===- Calls.h - Pointing a call at another function ----------------------===//

#ifndef MUST_ELIDE_LLVM_PASS_SUPPORT_CALLS_H
#define MUST_ELIDE_LLVM_PASS_SUPPORT_CALLS_H

#include "llvm/IR/IRBuilder.h"

namespace must_elide {

/// A function that is `pure` or `malloc` is neither once it writes to its
/// caller's slot.
llvm::AttributeList withoutOwnMemory(llvm::AttributeList Attributes,
                                     llvm::LLVMContext &Context);

/// Replaces \p Call by one to \p Callee, whose last fixed parameters get
/// \p Last. Those before get the arguments of \p Call as far as they go, and
/// then null. \p Bundle, unless empty, becomes the call's must-elide bundle.
llvm::CallBase *replaceCall(llvm::CallBase &Call, llvm::FunctionCallee Callee,
                            llvm::ArrayRef<llvm::Value *> Last,
                            llvm::ArrayRef<llvm::Value *> Bundle = {});

/// Ends \p BB by returning what \p Callee does for \p Args, which it takes in
/// the way that \p Like does.
llvm::CallInst &returnCall(llvm::BasicBlock &BB, llvm::FunctionCallee Callee,
                           const llvm::Function &Like,
                           llvm::ArrayRef<llvm::Value *> Args,
                           llvm::ArrayRef<llvm::Value *> Bundle = {});

/// \p Word, by way of empty assembly that no optimiser sees through.
llvm::Value *createOpaqueCopy(llvm::IRBuilderBase &Builder, llvm::Value &Word);

/// Removes what [[clang::coro_await_elidable]] has put on \p Call, and returns
/// whether there was any.
bool dropElisionHint(llvm::CallBase &Call);

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_SUPPORT_CALLS_H
