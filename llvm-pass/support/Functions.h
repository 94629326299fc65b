//===- Functions.h - Declaring and copying functions ----------------------===//

#ifndef MUST_ELIDE_LLVM_PASS_SUPPORT_FUNCTIONS_H
#define MUST_ELIDE_LLVM_PASS_SUPPORT_FUNCTIONS_H

#include "llvm/ADT/SetVector.h"
#include "llvm/IR/InstrTypes.h"
#include "llvm/Transforms/Utils/ValueMapper.h"

namespace must_elide {

/// The name of the function that \p V calls directly, if it does.
llvm::StringRef calleeName(const llvm::Value &V);

/// What a new call needs to stand beside \p I, if that is a call in one of
/// Windows' exception funclets.
llvm::SmallVector<llvm::OperandBundleDef, 1>
funcletOf(const llvm::Instruction &I);

/// Declares a function with the attributes of \p Model. It is external and
/// hidden, and in no comdat: frame layout differs from unit to unit, so the
/// pass makes it internal when it finishes.
llvm::Function *declareHidden(llvm::FunctionType *Type, const llvm::Twine &Name,
                              llvm::Function &Model);

/// Gives \p Copy, from declareHidden, the body of \p Model.
void copyBody(llvm::Function &Copy, llvm::Function &Model,
              llvm::ValueToValueMapTy &Map);

/// Makes the functions of \p M safe to copy. Given two `!invariant.group`
/// accesses to one constant address, LLVM 22's GVN may replace one by the
/// other, though they stand in different functions.
void dropInvariantGroups(llvm::Module &M);

/// Describes \p Thunk to debuggers as an artificial twin of \p Model, if that
/// has debug info.
void copySubprogram(llvm::Function &Thunk, const llvm::Function &Model);

/// Keeps \p New from the parts of the machine that \p Model may not use, as in
/// a kernel.
void inheritRestrictions(llvm::Function &New, const llvm::Function &Model);

/// The internal function of the pass's own that is called \p Name. \p Define
/// gives it its body on the first request.
llvm::Function &
getOrDefineHelper(llvm::Module &M, llvm::StringRef Name, llvm::Type *Result,
                  llvm::ArrayRef<llvm::Type *> Params,
                  llvm::function_ref<void(llvm::Function &)> Define);

void keepOutOfLine(llvm::Function &F);

/// The blocks that \p F can reach with no exception thrown.
llvm::SmallSetVector<llvm::BasicBlock *, 32> usualBlocks(llvm::Function &F);

bool hasOperatingSystem(const llvm::Module &M);
bool usesExceptions(const llvm::Module &M);
bool usesAddressSanitizer(const llvm::Module &M);

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_SUPPORT_FUNCTIONS_H
