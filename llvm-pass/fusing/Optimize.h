//===- Optimize.h - Simplifying a function that has fused hand-overs ------===//

#ifndef MUST_ELIDE_LLVM_PASS_FUSING_OPTIMIZE_H
#define MUST_ELIDE_LLVM_PASS_FUSING_OPTIMIZE_H

#include "llvm-pass/fusing/FrameFields.h"
#include "llvm-pass/fusing/ResumeFunction.h"
#include "llvm/IR/InstrTypes.h"
#include "llvm/IR/PassManager.h"

namespace must_elide {

/// Works on a resume function or a start function.
class FusedOptimizer {
public:
  /// \p F is, or is a copy of, \p Resume, whose frame has \p FrameBytes.
  FusedOptimizer(llvm::Function &F, llvm::Function &Resume, uint64_t FrameBytes,
                 llvm::FunctionAnalysisManager &FAM)
      : F(F), Resume(Resume), FrameBytes(FrameBytes), FAM(FAM) {
    assert(hasResumeType(Resume) && (hasResumeType(F) || hasVariantType(F)) &&
           "the first argument must be the frame of a split coroutine");
  }

  /// Inlines the small functions that are given a part of the frame, except on
  /// the paths of exceptions. \p Limit gives the largest for a call.
  void inlineFrameUsers(llvm::function_ref<unsigned(llvm::CallBase &)> Limit);

  /// Forwards the frame's stores to its loads. Returns whether it replaced any.
  bool forwardLoads();
  /// Does that and folds the tests, in turns.
  void fold();
  void sinkStores();

private:
  FrameFields findFields();

  llvm::Function &F;
  llvm::Function &Resume;
  uint64_t FrameBytes;
  llvm::FunctionAnalysisManager &FAM;
};

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_FUSING_OPTIMIZE_H
