//===- CallGraphWalk.cpp - Placing and fusing, callees first --------------===//

#include "llvm-pass/CallGraphWalk.h"
#include "llvm-pass/SCCPieces.h"
#include "llvm-pass/Verification.h"
#include "llvm-pass/placing/ElidedCode.h"
#include "llvm-pass/placing/Ramps.h"
#include "llvm-pass/placing/ThreadAnchors.h"
#include "llvm/ADT/PriorityWorklist.h"
#include "llvm/IR/Module.h"
#include "llvm/Transforms/Coroutines/CoroSplit.h"
#include "llvm/Transforms/Utils/Local.h"

using namespace llvm;

namespace must_elide {

namespace {
/// CoroSplit takes all coroutines of an SCC, and cannot be told to leave one.
/// While this lives, the chosen ones do not look like coroutines.
class HiddenFromCoroSplit {
public:
  HiddenFromCoroSplit(const LazyCallGraph::SCC &C,
                      function_ref<bool(Function &)> Hide) {
    for (LazyCallGraph::Node &N : C)
      if (Function &F = N.getFunction(); F.isPresplitCoroutine() && Hide(F))
        Hidden.emplace_back(&F)->setSplittedCoroutine();
  }
  HiddenFromCoroSplit(const HiddenFromCoroSplit &) = delete;
  HiddenFromCoroSplit &operator=(const HiddenFromCoroSplit &) = delete;
  ~HiddenFromCoroSplit() {
    for (Function *F : Hidden)
      F->setPresplitCoroutine();
  }

private:
  SmallVector<Function *> Hidden;
};

/// One run of the pass. Each step changes one function, and then brings the
/// call graph up to date, which may leave only a piece of the SCC as the
/// current one.
class SCCVisit {
public:
  SCCVisit(Stages &Work, FunctionPassManager *Simplify, LazyCallGraph::SCC &C,
           CGSCCAnalysisManager &AM, LazyCallGraph &CG, CGSCCUpdateResult &UR)
      : Placing(*Work.Placing), Stacking(*Work.Stacking), Fusing(*Work.Fusing),
        Waiting(Placing.table().Waiting), Simplify(Simplify), C(&C), AM(AM),
        CG(CG), UR(UR),
        FAM(AM.getResult<FunctionAnalysisManagerCGSCCProxy>(C, CG)
                .getManager()) {}

  bool run();

private:
  bool guardInlinedCode(Function &F);
  bool waitsForInliner(LazyCallGraph::Node &N) const;
  bool advancePiece();
  void prunePiece();
  bool advance(Function &F);
  bool buildRampIfReady(Function &F);
  bool placeSlots(Function &F);
  void split(Function &F);
  void fuse(Function &Resume);
  void verify(StringRef Stage, Value *F) const;
  void changed(Function &F, StringRef Stage);
  bool optimizes(const Function &F) const {
    return Simplify && !F.hasOptNone();
  }

  Placer &Placing;
  Stacker &Stacking;
  Fuser &Fusing;
  Agenda &Waiting;
  FunctionPassManager *Simplify;
  LazyCallGraph::SCC *C;
  CGSCCAnalysisManager &AM;
  LazyCallGraph &CG;
  CGSCCUpdateResult &UR;
  FunctionAnalysisManager &FAM;
  /// The functions of the SCC as the visit found it.
  SmallPtrSet<LazyCallGraph::Node *, 4> Members;
  /// Parts of the coroutines that this visit has split.
  SmallPtrSet<Value *, 4> Unpruned;
};
} // namespace

void SCCVisit::verify(StringRef Stage, Value *F) const {
  if (F && Placing.table().Verify)
    verifyAfter(Stage, cast<Function>(*F), Placing.table());
}

void SCCVisit::changed(Function &F, StringRef Stage) {
  verify(Stage, &F);
  FAM.invalidate(F, PreservedAnalyses::none());
  C = &updateCGAndAnalysisManagerForCGSCCPass(CG, *C, CG.get(F), AM, UR, FAM);
}

bool SCCVisit::buildRampIfReady(Function &F) {
  if (!Waiting.lookup(F).Callee->Needs)
    return false;
  const PlacedCallee &Ramp = *Waiting.finish(F, Task::BuildRamp).Callee;
  buildRamp(F, Ramp, Stacking.of(*Ramp.Occupant));
  changed(F, "building it as a ramp");
  return true;
}

bool SCCVisit::placeSlots(Function &F) {
  SmallVector<PlacedCall> Placed;
  if (!Placing.placeReadySlots(F, optimizes(F), Placed))
    return false;
  verify("placing its slots", &F);
  Fusing.afterPlacing(F, Placed, FAM);
  changed(F, "making its calls direct");
  return true;
}

void SCCVisit::split(Function &F) {
  Coroutine &Info = *Waiting.unsplit(F);
  if (optimizes(F)) {
    Simplify->run(F, FAM);
    changed(F, "simplifying it");
  }
  Fusing.beforeSplit(F, Info, FAM);
  verify("preparing it for the split", &F);
  Stacking.beforeSplit(F, Info, optimizes(F));
  bool SharesEntry = Stacking.of(Info).Allocation;
  Placing.split(F, optimizes(F), /*FlagsAllReleases=*/SharesEntry, [&] {
    FAM.invalidate(F, PreservedAnalyses::none());
    HiddenFromCoroSplit Others(*C, [&](Function &G) { return &G != &F; });
    CoroSplitPass(optimizes(F)).run(*C, AM, CG, UR);
    C = CG.lookupSCC(CG.get(F));
  });
  Stacking.afterSplit(F, Info);
  Fusing.afterSplit(F, Info, FAM);
  for (Value *Part : {Info.Resume, Info.Destroy, Info.Cleanup})
    verify("the split", Part);
  changed(F, "the split");
  if (optimizes(F))
    Unpruned.insert({&F, Info.Destroy, Info.Cleanup});
}

void SCCVisit::fuse(Function &Resume) {
  Function *Step = Fusing.fuse(Resume, FAM);
  if (Step)
    CG.addSplitFunction(Resume, *Step);
  verify("fusing", Step);
  changed(Resume, "fusing");
  if (Step)
    UR.CWorklist.insert(CG.lookupSCC(CG.get(*Step)));
}

/// Does the next task of \p F, if it has one and what that needs is done.
bool SCCVisit::advance(Function &F) {
  switch (Waiting.next(F)) {
  case Task::None:
    return false;
  case Task::BuildRamp:
    return buildRampIfReady(F);
  case Task::PlaceSlots:
    return placeSlots(F);
  case Task::Split:
    split(F);
    return true;
  case Task::Fuse:
    fuse(F);
    return true;
  }
  llvm_unreachable("unknown task");
}

/// The inliner has just run. It may have brought the code of elided coroutines
/// into \p F, even if that has no marks.
bool SCCVisit::guardInlinedCode(Function &F) {
  if (!F.isPresplitCoroutine() || !optimizes(F))
    return false;
  if (holdsElidedCode(F))
    Placing.table().claim(F);
  if (!Waiting.unsplit(F) || !addThreadAnchors(F))
    return false;
  FAM.invalidate(F, PreservedAnalyses::none());
  return true;
}

/// Whether \p N has to wait until the inliner has run on it: it is new, or one
/// of its callees has just left the cycle and can now be optimised first.
bool SCCVisit::waitsForInliner(LazyCallGraph::Node &N) const {
  return !Members.contains(&N) ||
         any_of(N->calls(), [&](LazyCallGraph::Edge &Call) {
           return Members.contains(&Call.getNode()) &&
                  CG.lookupSCC(Call.getNode()) != C;
         });
}

bool SCCVisit::advancePiece() {
  bool Changed = false;
  for (bool Progress = true; Progress; Changed |= Progress) {
    Progress = false;
    SmallVector<LazyCallGraph::Node *> Nodes(make_pointer_range(*C));
    for (LazyCallGraph::Node *N : Nodes)
      while (CG.lookupSCC(*N) == C && !waitsForInliner(*N) &&
             advance(N->getFunction()))
        Progress = true;
  }
  return Changed;
}

/// CoroSplit leaves the whole body in a ramp, a destroy function and a cleanup
/// function, behind branches on constants. The inliner would work on that code,
/// and its calls would hold the cycle together.
void SCCVisit::prunePiece() {
  SmallVector<LazyCallGraph::Node *> Nodes(make_pointer_range(*C));
  for (LazyCallGraph::Node *N : Nodes)
    if (Function &F = N->getFunction(); CG.lookupSCC(*N) == C &&
                                        Unpruned.erase(&F) &&
                                        removeUnreachableBlocks(F))
      changed(F, "removing its dead code");
}

bool SCCVisit::run() {
  bool Changed = false;
  for (LazyCallGraph::Node &N : *C) {
    Members.insert(&N);
    Changed |= guardInlinedCode(N.getFunction());
  }
  forEachPiece(*C, AM, CG, UR, [&](LazyCallGraph::SCC &Piece) -> auto & {
    C = &Piece;
    Changed |= advancePiece();
    prunePiece();
    return *C;
  });
  return Changed;
}

PreservedAnalyses CallGraphWalk::run(LazyCallGraph::SCC &C,
                                     CGSCCAnalysisManager &AM,
                                     LazyCallGraph &CG, CGSCCUpdateResult &UR) {
  for (LazyCallGraph::Node &N : C)
    reportStockFrame(N.getFunction(), Work->Report);
  if (!Work->Placing ||
      !SCCVisit(*Work, Simplify ? &*Simplify : nullptr, C, AM, CG, UR).run())
    return PreservedAnalyses::all();
  return PreservedAnalyses::none();
}

// Simplification can merge an SCC with one that the walk has yet to see. The
// merged SCC is visited again, but CoroSplit runs on it first. It is a required
// pass with no extension point before it, which leaves only instrumentation.
void reserveCoroutines(PassInstrumentationCallbacks &Callbacks,
                       const std::shared_ptr<Stages> &Work) {
  auto Waiting = std::make_shared<std::optional<HiddenFromCoroSplit>>();
  Callbacks.registerBeforeNonSkippedPassCallback([=](StringRef Pass, Any IR) {
    if (Work->Placing && Pass == CoroSplitPass::name())
      Waiting->emplace(*any_cast<const LazyCallGraph::SCC *>(IR),
                       [&](Function &F) {
                         return Work->Placing->table().Waiting.unsplit(F);
                       });
  });
  auto Restore = [=](auto &&...) { Waiting->reset(); };
  Callbacks.registerAfterPassCallback(Restore, /*ToFront=*/true);
  Callbacks.registerAfterPassInvalidatedCallback(Restore, /*ToFront=*/true);
}

} // namespace must_elide
