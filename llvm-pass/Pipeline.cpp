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
#include "llvm-pass/Verification.h"
#include "llvm-pass/fusing/DirectCalls.h"
#include "llvm-pass/fusing/Registers.h"
#include "llvm-pass/fusing/RunAlone.h"
#include "llvm-pass/marks/MarkReader.h"
#include "llvm-pass/marks/UnmarkedCalls.h"
#include "llvm-pass/placing/Boundaries.h"
#include "llvm-pass/placing/ElidedCode.h"
#include "llvm-pass/placing/Lowering.h"
#include "llvm-pass/placing/SharedBytes.h"
#include "llvm-pass/placing/ThreadAnchors.h"
#include "llvm-pass/support/Compat.h"
#include "llvm-pass/support/Placeholders.h"
#include "llvm/IR/Module.h"
#include "llvm/Passes/PassBuilder.h"
#include "llvm/Transforms/Coroutines/CoroEarly.h"
#include "llvm/Transforms/IPO/GlobalDCE.h"

using namespace llvm;

namespace must_elide {

namespace {
/// Holds the state of the module that a pipeline is working on.
using SharedState = std::shared_ptr<Stages>;

struct LowerPass : PassInfoMixin<LowerPass> {
  LowerPass(SharedState State, bool Optimize)
      : State(std::move(State)), Optimize(Optimize) {}
  static bool isRequired() { return true; }

  PreservedAnalyses run(Module &M, ModuleAnalysisManager &) {
    std::optional<Lowered> Left = lowerMarks(M, State->Report);
    if (!Left)
      return PreservedAnalyses::all();
    SlotTable &Work = *Left->Table;
    State->Placing.emplace(M, std::move(Left->Table), State->Report);
    State->Stacking = std::move(Left->Stack);
    State->Fusing.emplace(M, Work, *State->Stacking, State->Report, Optimize);
    State->Recycling.emplace(M, Work.Options);
    for (Value *Coroutine : Work.Recycled)
      if (State->Recycling->recycle(cast<Function>(*Coroutine)))
        State->Report.noteRecycled(Coroutine->getName());
    if (Work.Verify)
      verifyAfter("lowering the marks", M, Work);
    return PreservedAnalyses::none();
  }

  SharedState State;
  bool Optimize;
};

/// Places all frames with no optimisation.
struct PlaceAllPass : PassInfoMixin<PlaceAllPass> {
  explicit PlaceAllPass(SharedState State) : State(std::move(State)) {}
  static bool isRequired() { return true; }

  PreservedAnalyses run(Module &M, ModuleAnalysisManager &AM) {
    if (!State->Placing)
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
  FinishPass(SharedState State, bool MoreIsSplit)
      : State(std::move(State)), MoreIsSplit(MoreIsSplit) {}
  static bool isRequired() { return true; }
  PreservedAnalyses run(Module &M, ModuleAnalysisManager &AM);

  SharedState State;
  /// The module's code may yet be inlined into a coroutine, which is then
  /// optimised and split where the pass does not run.
  bool MoreIsSplit;
};

struct SpareRegistersPass : PassInfoMixin<SpareRegistersPass> {
  explicit SpareRegistersPass(SharedState State) : State(std::move(State)) {}
  static bool isRequired() { return true; }

  PreservedAnalyses run(Module &M, ModuleAnalysisManager &) {
    if (State->ResumedOften.empty())
      return PreservedAnalyses::all();
    for (Value *Resume : std::exchange(State->ResumedOften, {}))
      if (Resume)
        spareSavedRegisters(cast<Function>(*Resume));
    if (State->VerifiesRegisters)
      verifyFinished("sparing saved registers", M);
    return PreservedAnalyses::none();
  }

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
  if (!State->Placing)
    return PreservedAnalyses::all();

  State->Stacking->finish(M);
  State->Placing->finish();
  State->Fusing->finish(M);
  const SlotTable &Table = State->Placing->table();
  if (Table.Verify)
    verifyAfter("publishing", M, Table);
  AM.invalidate(M, PreservedAnalyses::none());
  GlobalDCEPass().run(M, AM);
  FunctionAnalysisManager &FAM =
      AM.getResult<FunctionAnalysisManagerModuleProxy>(M).getManager();
  State->Fusing->afterDeadCodeIsGone(FAM);
  State->Recycling->finish();
  for (Function &F : M) {
    if (F.isDeclaration())
      continue;
    finishElidedCode(F, MoreIsSplit);
    eraseThreadAnchors(F);
    untagSlots(F);
    finishBoundaries(F, FAM);
  }

  State->ResumedOften = State->Fusing->resumedOften();
  State->VerifiesRegisters = Table.Verify;

  if (State->Placing->hasWorkLeft(M))
    reportError(M.getContext(),
                createStringError("must-elide could not place every frame in "
                                  "this pipeline; please report a bug"));
  erasePlaceholderDeclarations(M);
  if (Table.Verify)
    verifyFinished("the last steps of fusion", M);
  State->Recycling.reset();
  State->Fusing.reset();
  State->Stacking.reset();
  State->Placing.reset();
  return PreservedAnalyses::none();
}

static void addAllSteps(ModulePassManager &MPM, const SharedState &State,
                        bool MoreIsSplit) {
  MPM.addPass(LowerPass(State, /*Optimize=*/false));
  MPM.addPass(PlaceAllPass(State));
  MPM.addPass(FinishPass(State, MoreIsSplit));
}

static bool parsePass(StringRef Name, ModulePassManager &MPM,
                      ArrayRef<PassBuilder::PipelineElement>) {
  if (Name == PassName) {
    MPM.addPass(UnmarkedCallsPass());
    addAllSteps(MPM, std::make_shared<Stages>(), /*MoreIsSplit=*/true);
    return true;
  }
  if (Name == FusePassName) {
    MPM.addPass(createModuleToFunctionPassAdaptor(DirectCallsPass()));
    return true;
  }
  if (Name == "print<must-elide>") {
    MPM.addPass(CallSitePrinterPass(errs()));
    return true;
  }
  return parseFusionTransform(Name, MPM);
}

void registerPasses(PassBuilder &PB) {
  // -fplugin and -fpass-plugin may both have loaded the pass.
  ModulePassManager Probe;
  if (!errorToBool(PB.parsePassPipeline(Probe, PassName)))
    return;
  PB.registerPipelineParsingCallback(parsePass);

  auto State = std::make_shared<Stages>();
  PB.registerPipelineStartEPCallback(
      [=](ModulePassManager &MPM, OptimizationLevel Level) {
        MPM.addPass(UnmarkedCallsPass());
        if (Level == OptimizationLevel::O0)
          addAllSteps(MPM, State, /*MoreIsSplit=*/false);
        else
          MPM.addPass(LowerPass(State, /*Optimize=*/true));
      });
  PB.registerCGSCCOptimizerLateEPCallback([=, &PB](CGSCCPassManager &CGPM,
                                                   OptimizationLevel Level) {
    if (Level != OptimizationLevel::O0)
      CGPM.addPass(CallGraphWalk(State, PB.buildFunctionSimplificationPipeline(
                                            Level, ThinOrFullLTOPhase::None)));
  });
  // Later versions of LLVM pass more arguments to these two.
  PB.registerOptimizerEarlyEPCallback(
      [=](ModulePassManager &MPM, OptimizationLevel, auto... Phase) {
        MPM.addPass(FinishPass(State, splitsAtLinkTime(Phase...)));
      });
  PB.registerOptimizerLastEPCallback([=](ModulePassManager &MPM, auto...) {
    MPM.addPass(SpareRegistersPass(State));
    MPM.addPass(ReportFramesPass(State));
  });
  if (PassInstrumentationCallbacks *Callbacks =
          PB.getPassInstrumentationCallbacks()) {
    reserveCoroutines(*Callbacks, State);
    // For -print-before and -print-after.
    Callbacks->addClassToPassName(LowerPass::name(), "must-elide-lower");
    Callbacks->addClassToPassName(CallGraphWalk::name(), "must-elide-walk");
    Callbacks->addClassToPassName(FinishPass::name(), "must-elide-finish");
  }
  Reporter::follow({State, &State->Report}, PB);
}

} // namespace must_elide
