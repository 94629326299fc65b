//===- Pipeline.cpp - Joining LLVM's pipelines ----------------------------===//
//
// The pass has three steps: lower, place and finish. Without optimisation they
// run back to back. With it, placing joins the inliner's walk over the call
// graph, so that a frame is measured after its coroutine is optimised. All work
// is done before a module is written for LTO, since no linker loads the plugin.
//
//===----------------------------------------------------------------------===//

#include "llvm-pass/Pipeline.h"
#include "llvm-pass/CallGraphWalk.h"
#include "llvm-pass/fusing/Fuse.h"
#include "llvm-pass/fusing/Step.h"
#include "llvm-pass/marks/MarkReader.h"
#include "llvm-pass/placing/Lowering.h"
#include "llvm-pass/placing/Ramps.h"
#include "llvm/IR/Module.h"
#include "llvm/Passes/PassBuilder.h"
#include "llvm/Transforms/Coroutines/CoroEarly.h"
#include "llvm/Transforms/IPO/GlobalDCE.h"

using namespace llvm;

namespace must_elide {

namespace {
/// Holds the state of the module that a pipeline is working on.
using SharedState = std::shared_ptr<SlotTable>;

struct LowerPass : PassInfoMixin<LowerPass> {
  explicit LowerPass(SharedState State) : State(std::move(State)) {}
  static bool isRequired() { return true; }

  PreservedAnalyses run(Module &M, ModuleAnalysisManager &) {
    return lowerMarks(M, *State) ? PreservedAnalyses::none()
                                 : PreservedAnalyses::all();
  }

  SharedState State;
};

/// Places all frames with no optimisation.
struct PlaceAllPass : PassInfoMixin<PlaceAllPass> {
  explicit PlaceAllPass(SharedState State) : State(std::move(State)) {}
  static bool isRequired() { return true; }

  PreservedAnalyses run(Module &M, ModuleAnalysisManager &AM) {
    if (!State->Active)
      return PreservedAnalyses::all();
    ModulePassManager Passes;
    Passes.addPass(CoroEarlyPass());
    Passes.addPass(
        createModuleToPostOrderCGSCCPassAdaptor(CallGraphWalk(State)));
    return Passes.run(M, AM);
  }

  SharedState State;
};

struct FinishPass : PassInfoMixin<FinishPass> {
  explicit FinishPass(SharedState State) : State(std::move(State)) {}
  static bool isRequired() { return true; }
  PreservedAnalyses run(Module &M, ModuleAnalysisManager &AM);

  SharedState State;
};

/// At -O0 nothing visits the coroutines that stock CoroSplit splits.
struct ReportFramesPass : PassInfoMixin<ReportFramesPass> {
  explicit ReportFramesPass(SharedState State) : State(std::move(State)) {}
  static bool isRequired() { return true; }

  PreservedAnalyses run(Module &M, ModuleAnalysisManager &) {
    if (remarksEnabled(M.getContext()))
      for (Function &F : M)
        reportStockFrame(F, State->Report);
    return PreservedAnalyses::all();
  }

  SharedState State;
};
} // namespace

PreservedAnalyses FinishPass::run(Module &M, ModuleAnalysisManager &AM) {
  if (!State->Active)
    return PreservedAnalyses::all();

  for (Value *Part : State->Unfolded)
    if (Part)
      foldConstantBranches(cast<Function>(*Part));
  for (Value *Added : State->Added)
    if (Added)
      cast<Function>(Added)->setLinkage(GlobalValue::InternalLinkage);
  AM.invalidate(M, PreservedAnalyses::none());
  GlobalDCEPass().run(M, AM);
  for (const Coroutine &C : State->Coroutines)
    if (C.Step && C.Resume)
      inlineStepBack(cast<Function>(*C.Step), cast<Function>(*C.Resume));

  if (hasPinnedFunctions(M) || !State->Unsplit.empty())
    reportError(M.getContext(),
                createStringError("must-elide could not place every frame in "
                                  "this pipeline; please report a bug"));
  erasePlaceholderDeclarations(M);
  State->reset();
  return PreservedAnalyses::none();
}

/// Simplification can merge an SCC with one that CallGraphWalk has yet to see.
/// The merged SCC is visited again, but CoroSplit runs on it first, and must
/// not split a coroutine whose slots have no size.
static void holdBackCoroSplit(PassInstrumentationCallbacks &Callbacks,
                              const SharedState &State) {
  auto Hidden = std::make_shared<SmallVector<Function *>>();
  Callbacks.registerBeforeNonSkippedPassCallback([=](StringRef Pass, Any IR) {
    if (State->Unsplit.empty() || Pass != "CoroSplitPass")
      return;
    for (LazyCallGraph::Node &N : *any_cast<const LazyCallGraph::SCC *>(IR)) {
      if (State->Unsplit.count(&N.getFunction())) {
        N.getFunction().setSplittedCoroutine();
        Hidden->push_back(&N.getFunction());
      }
    }
  });
  auto Restore = [=](auto &&...) {
    while (!Hidden->empty())
      Hidden->pop_back_val()->setPresplitCoroutine();
  };
  Callbacks.registerAfterPassCallback(Restore, /*ToFront=*/true);
  Callbacks.registerAfterPassInvalidatedCallback(Restore, /*ToFront=*/true);
}

static void addAllSteps(ModulePassManager &MPM, const SharedState &State) {
  MPM.addPass(LowerPass(State));
  MPM.addPass(PlaceAllPass(State));
  MPM.addPass(FinishPass(State));
}

static bool parsePass(StringRef Name, ModulePassManager &MPM,
                      ArrayRef<PassBuilder::PipelineElement>) {
  if (Name == PassName) {
    addAllSteps(MPM, std::make_shared<SlotTable>());
    return true;
  }
  if (Name == "must-elide-fuse") {
    MPM.addPass(createModuleToFunctionPassAdaptor(FusePass()));
    return true;
  }
  if (Name == "print<must-elide>") {
    MPM.addPass(CallSitePrinterPass(errs()));
    return true;
  }
  return false;
}

void registerPasses(PassBuilder &PB) {
  // -fplugin and -fpass-plugin may both have loaded the pass.
  ModulePassManager Probe;
  if (!errorToBool(PB.parsePassPipeline(Probe, PassName)))
    return;
  PB.registerPipelineParsingCallback(parsePass);

  auto State = std::make_shared<SlotTable>();
  PB.registerPipelineStartEPCallback(
      [=](ModulePassManager &MPM, OptimizationLevel Level) {
        if (Level == OptimizationLevel::O0)
          addAllSteps(MPM, State);
        else
          MPM.addPass(LowerPass(State));
      });
  PB.registerCGSCCOptimizerLateEPCallback([=, &PB](CGSCCPassManager &CGPM,
                                                   OptimizationLevel Level) {
    if (Level != OptimizationLevel::O0)
      CGPM.addPass(CallGraphWalk(State, PB.buildFunctionSimplificationPipeline(
                                            Level, ThinOrFullLTOPhase::None)));
  });
  // Later versions of LLVM pass more arguments to these two.
  PB.registerOptimizerEarlyEPCallback(
      [=](ModulePassManager &MPM, auto...) { MPM.addPass(FinishPass(State)); });
  PB.registerOptimizerLastEPCallback([=](ModulePassManager &MPM, auto...) {
    MPM.addPass(ReportFramesPass(State));
  });
  if (PassInstrumentationCallbacks *Callbacks =
          PB.getPassInstrumentationCallbacks())
    holdBackCoroSplit(*Callbacks, State);
}

} // namespace must_elide
