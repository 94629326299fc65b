//===- Step.h - Running a child to its end without a tail call ------------===//
//
// A resume function hands over to the next coroutine by a tail call. Its step
// function does the same work, and returns that coroutine's frame instead:
//
//   void f.resume(ptr %frame) { musttail resume(f.step(%frame)) }
//
// A parent that calls the step function can see that it gets itself back.
//
//===----------------------------------------------------------------------===//

#ifndef MUST_ELIDE_LLVM_PASS_FUSING_STEP_H
#define MUST_ELIDE_LLVM_PASS_FUSING_STEP_H

#include "llvm/IR/IRBuilder.h"
#include "llvm/IR/PassManager.h"

namespace must_elide {

/// Whether the unsplit coroutine \p F, once resumed, runs straight to its final
/// suspension, where it does nothing but name the next coroutine.
bool isStraight(llvm::Function &F);

/// Moves the body of \p Resume, a straight coroutine's, into a step function.
/// Returns that, or null if \p Resume does not always end in a tail call.
llvm::Function *outlineStep(llvm::Function &Resume,
                            llvm::FunctionAnalysisManager &FAM);

/// Undoes outlineStep if no parent has come to call \p Step.
void inlineStepBack(llvm::Function &Step, const llvm::Function &Resume);

/// If what \p Step returns depends only on parts of its frame that it does not
/// change, computes that from \p Frame. Otherwise returns null.
llvm::Value *predictStep(llvm::Function &Step, llvm::Value &Frame,
                         llvm::IRBuilderBase &Builder);

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_FUSING_STEP_H
