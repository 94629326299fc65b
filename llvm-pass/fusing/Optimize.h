//===- Optimize.h - Simplifying a function that has fused hand-overs ------===//

#ifndef MUST_ELIDE_LLVM_PASS_FUSING_OPTIMIZE_H
#define MUST_ELIDE_LLVM_PASS_FUSING_OPTIMIZE_H

#include "llvm-pass/fusing/FrameFields.h"
#include "llvm-pass/fusing/ResumeFunction.h"
#include "llvm/IR/InstrTypes.h"
#include "llvm/IR/PassManager.h"

namespace must_elide {

/// Works on a ramp, a resume function or a variant of that.
class FusedOptimizer {
public:
  /// \p F is, or is a copy of, \p Resume; or that is null, and \p F is a ramp.
  /// The frame has \p FrameBytes.
  FusedOptimizer(llvm::Function &F, llvm::Function *Resume, uint64_t FrameBytes,
                 llvm::FunctionAnalysisManager &FAM)
      : F(F), Resume(Resume), FrameBytes(FrameBytes), FAM(FAM) {
    assert((!Resume || (hasResumeType(*Resume) &&
                        (hasResumeType(F) || hasVariantType(F)))) &&
           "the first argument must be the frame of a split coroutine");
  }

  OwnFrame frame() const;

  /// Inlines the small functions that are given a part of the frame, except on
  /// the paths of exceptions. \p Limit gives the largest for a call.
  /// Returns whether there were any.
  bool inlineFrameUsers(llvm::function_ref<unsigned(llvm::CallBase &)> Limit);

  /// Forwards the frame's stores to its loads. Returns whether it replaced any.
  bool forwardLoads();
  /// Both return whether they have changed anything.
  bool propagate();
  bool useTests();
  /// Forwards loads and folds the tests, in turns. With \p Propagates, it does
  /// those two as well.
  void fold(bool Propagates);
  bool separateWaitPath(int64_t SlotOffset);
  void sinkStores();

private:
  FrameFields findFields();

  llvm::Function &F;
  llvm::Function *Resume;
  uint64_t FrameBytes;
  llvm::FunctionAnalysisManager &FAM;
};

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_FUSING_OPTIMIZE_H
