//===- CallGraphWalk.h - Placing and fusing, callees first ----------------===//

#ifndef MUST_ELIDE_LLVM_PASS_CALLGRAPHWALK_H
#define MUST_ELIDE_LLVM_PASS_CALLGRAPHWALK_H

#include "llvm-pass/fusing/Fuser.h"
#include "llvm-pass/placing/Placer.h"
#include "llvm-pass/recycling/Recycler.h"
#include "llvm/Analysis/CGSCCPassManager.h"
#include "llvm/IR/PassInstrumentation.h"
#include <memory>

namespace must_elide {

/// The stages at work on one module. They are empty unless it has marks.
struct Stages {
  Reporter Report;
  std::optional<Placer> Placing;
  std::unique_ptr<Stacker> Stacking;
  std::optional<Fuser> Fusing;
  std::optional<Recycler> Recycling;
  /// What Registers.h is to deal with, after the stages are gone.
  llvm::SmallVector<llvm::WeakVH> ResumedOften;
  bool VerifiesRegisters = false;
};

/// Takes each function of an SCC through the stages, and keeps the call graph
/// up to date. Functions of one SCC can contain each other's frames, so
/// coroutines are split one at a time, in the order that their sizes allow.
class CallGraphWalk : public llvm::PassInfoMixin<CallGraphWalk> {
public:
  /// Runs \p Simplify on a coroutine before it is split, as the default
  /// pipeline would have. Without it, nothing is optimised.
  explicit CallGraphWalk(
      std::shared_ptr<Stages> Work,
      std::optional<llvm::FunctionPassManager> Simplify = std::nullopt)
      : Work(std::move(Work)), Simplify(std::move(Simplify)) {}

  llvm::PreservedAnalyses run(llvm::LazyCallGraph::SCC &C,
                              llvm::CGSCCAnalysisManager &AM,
                              llvm::LazyCallGraph &CG,
                              llvm::CGSCCUpdateResult &UR);
  static bool isRequired() { return true; }

private:
  std::shared_ptr<Stages> Work;
  std::optional<llvm::FunctionPassManager> Simplify;
};

/// Keeps the pipeline's own CoroSplit from the coroutines that wait for the
/// walk.
void reserveCoroutines(llvm::PassInstrumentationCallbacks &Callbacks,
                       const std::shared_ptr<Stages> &Work);

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_CALLGRAPHWALK_H
