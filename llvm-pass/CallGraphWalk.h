//===- CallGraphWalk.h - Sizing slots, callees first ----------------------===//

#ifndef MUST_ELIDE_LLVM_PASS_CALLGRAPHWALK_H
#define MUST_ELIDE_LLVM_PASS_CALLGRAPHWALK_H

#include "llvm-pass/placing/SlotArea.h"
#include "llvm/Analysis/CGSCCPassManager.h"
#include <memory>

namespace must_elide {

/// Gives each function's slots their sizes, and splits the coroutines that the
/// marks concern. Functions of one SCC can contain each other's frames, so the
/// pass splits those one at a time, in the order that their sizes allow.
class CallGraphWalk : public llvm::PassInfoMixin<CallGraphWalk> {
public:
  /// Splits coroutines as they are.
  explicit CallGraphWalk(std::shared_ptr<SlotTable> State)
      : State(std::move(State)) {}

  /// Runs \p Simplify on a coroutine before it is split, as the default
  /// pipeline would have.
  CallGraphWalk(std::shared_ptr<SlotTable> State,
                llvm::FunctionPassManager Simplify)
      : State(std::move(State)), Simplify(std::move(Simplify)) {}

  llvm::PreservedAnalyses run(llvm::LazyCallGraph::SCC &C,
                              llvm::CGSCCAnalysisManager &AM,
                              llvm::LazyCallGraph &CG,
                              llvm::CGSCCUpdateResult &UR);
  static bool isRequired() { return true; }

private:
  std::shared_ptr<SlotTable> State;
  std::optional<llvm::FunctionPassManager> Simplify;
};

/// Reports the frame of a coroutine that stock CoroSplit has split, if \p F is
/// its resume function.
void reportStockFrame(llvm::Function &F, Reporter &Report);

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_CALLGRAPHWALK_H
