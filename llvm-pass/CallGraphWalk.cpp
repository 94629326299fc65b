//===- CallGraphWalk.cpp - Sizing slots, callees first --------------------===//

#include "llvm-pass/CallGraphWalk.h"
#include "llvm-pass/fusing/Fuse.h"
#include "llvm-pass/fusing/Inline.h"
#include "llvm-pass/fusing/Step.h"
#include "llvm-pass/placing/KeepHeap.h"
#include "llvm-pass/placing/Ramps.h"
#include "llvm-pass/support/CoroIntrinsics.h"
#include "llvm/ADT/PriorityWorklist.h"
#include "llvm/IR/Module.h"
#include "llvm/Transforms/Coroutines/CoroSplit.h"

using namespace llvm;

namespace must_elide {

void reportStockFrame(Function &F, Reporter &Report) {
  StringRef Symbol = F.getName();
  if (F.isDeclaration() || F.arg_size() != 1 ||
      !Symbol.consume_back(".resume") || Symbol.ends_with(".heap") ||
      Symbol.ends_with(".elidable"))
    return;
  Report.frame(F, Symbol, F.getParamDereferenceableBytes(0), 0);
}

namespace {
/// One run of the pass. Each step changes one function, and then brings the
/// call graph up to date, which may change the current SCC.
class SCCPlacer {
public:
  SCCPlacer(SlotTable &State, FunctionPassManager *Simplify,
            LazyCallGraph::SCC &C, CGSCCAnalysisManager &AM, LazyCallGraph &CG,
            CGSCCUpdateResult &UR)
      : State(State), Simplify(Simplify), C(&C), AM(AM), CG(CG), UR(UR),
        FAM(AM.getResult<FunctionAnalysisManagerCGSCCProxy>(C, CG)
                .getManager()) {}

  bool run();

private:
  bool advance(Function &F);
  bool placeSlots(Function &F);
  void placeAndInline(Function &F, SlotArea &Area);
  void fuse(Function &F);
  void split(Function &F, Coroutine &Info);
  void runCoroSplit(Function &F);
  void addStep(Function &Resume, Coroutine &Info);
  void changed(Function &F);
  bool optimizes(const Function &F) const {
    return Simplify && !F.hasOptNone();
  }
  bool fuses(const Function &F) const { return optimizes(F) && State.Fuse; }

  SlotTable &State;
  FunctionPassManager *Simplify;
  LazyCallGraph::SCC *C;
  CGSCCAnalysisManager &AM;
  LazyCallGraph &CG;
  CGSCCUpdateResult &UR;
  FunctionAnalysisManager &FAM;
};
} // namespace

void SCCPlacer::changed(Function &F) {
  FAM.invalidate(F, PreservedAnalyses::none());
  C = &updateCGAndAnalysisManagerForCGSCCPass(CG, *C, CG.get(F), AM, UR, FAM);
}

/// The inliner has been and gone, and could not take these calls.
void SCCPlacer::placeAndInline(Function &F, SlotArea &Area) {
  Area.place(optimizes(F));
  if (!optimizes(F))
    return;
  for (const auto &[Call, Target] : Area.placed())
    if (Call)
      inlineIfSmall(cast<CallBase>(*Call),
                    Target->Occupant && Target->Occupant->Step, FAM);
}

void SCCPlacer::fuse(Function &F) {
  auto AsFunction = [](Value *V) { return cast_if_present<Function>(V); };
  for (const SizedSlot &S : State.Sized[&F]) {
    const Coroutine *Only = S.Info->Callee->Occupant;
    auto *Storage =
        cast_if_present<AllocaInst>(static_cast<Value *>(S.Storage));
    // A slot that is aligned at run time does not start with its frame.
    if (Only && Storage && Storage->getAlign() >= S.Item.Needs.Alignment)
      setOccupant(*Storage,
                  {AsFunction(Only->Resume), AsFunction(Only->Cleanup),
                   AsFunction(Only->Step)});
  }
  FusePass().run(F, FAM);
}

bool SCCPlacer::placeSlots(Function &F) {
  bool Changed = false;
  if (PlacedCallee *Variant = State.UnsizedVariants.lookup(&F)) {
    if (SlotArea Area(F, Variant, State); Area.isReady()) {
      placeAndInline(F, Area);
      State.UnsizedVariants.erase(&F);
      Changed = true;
    }
  }

  SlotArea Local(F, nullptr, State);
  bool LocalsPlaced = Local.isReady();
  if (LocalsPlaced && !Local.empty()) {
    placeAndInline(F, Local);
    State.Sized[&F] = Local.takeSized();
    Changed = true;
  }

  if (LocalsPlaced && !State.UnsizedVariants.count(&F)) {
    unpin(F);
    if (fuses(F))
      fuse(F);
    Changed = true;
  }
  if (Changed)
    changed(F);
  return Changed;
}

/// CoroSplit takes all coroutines of an SCC, so hide the others from it.
void SCCPlacer::runCoroSplit(Function &F) {
  SmallVector<Function *> Others;
  for (LazyCallGraph::Node &N : *C)
    if (&N.getFunction() != &F && N.getFunction().isPresplitCoroutine())
      Others.push_back(&N.getFunction());
  for (Function *Other : Others)
    Other->setSplittedCoroutine();
  CoroSplitPass(optimizes(F)).run(*C, AM, CG, UR);
  for (Function *Other : Others)
    Other->setPresplitCoroutine();
  C = CG.lookupSCC(CG.get(F));
}

/// The bytes that \p Slots will take of a frame. To be called just before their
/// coroutine is split, which erases the allocas of those that are left.
static uint64_t nestedBytes(MutableArrayRef<SizedSlot> Slots) {
  SmallVector<LayoutItem *> Items;
  for (SizedSlot &S : Slots)
    if (S.Storage)
      Items.push_back(&S.Item);
  return layOut(Items).Size;
}

void SCCPlacer::split(Function &F, Coroutine &Info) {
  if (optimizes(F)) {
    Simplify->run(F, FAM);
    changed(F);
  }
  if (Info.Ramp)
    guardReleases(F);
  if (Info.KeepsHeap)
    for (User *U : F.users())
      if (auto *Call = dyn_cast<CallBase>(U))
        dropElisionHint(*Call);
  bool GetsStep = Info.Ramp && fuses(F) && isStraight(F);
  uint64_t Nested = nestedBytes(State.Sized[&F]);

  FAM.invalidate(F, PreservedAnalyses::none());
  runCoroSplit(F);

  CoroProtocol Protocol = CoroProtocol::find(F);
  Extent Frame;
  if (Function *Resume = Protocol.part(CoroProtocol::Resume)) {
    Frame = {Resume->getParamDereferenceableBytes(0),
             Resume->getParamAlign(0).valueOrOne(),
             {0}};
    Info.Resume = Resume;
    releaseCleanups(*Resume);
    Info.Cleanup = Protocol.part(CoroProtocol::Cleanup);
    if (GetsStep)
      State.Unstepped[Resume] = &Info;
  }
  if (Info.Ramp) {
    resolveReleaseGuards(*F.getParent(), Frame.Size > Info.NeverAllocatedUpTo);
    Info.Ramp->Needs = Frame;
    for (const WeakVH &Part : {Info.Resume, Info.Cleanup})
      if (Part && !optimizes(F))
        State.Unfolded.push_back(Part);
  }
  State.Report.frame(F, Info.Symbol, Frame.Size,
                     Nested < Frame.Size ? Nested : 0);
  changed(F);
}

void SCCPlacer::addStep(Function &Resume, Coroutine &Info) {
  Function *Step = outlineStep(Resume, FAM);
  if (Step) {
    Info.Step = Step;
    State.Added.emplace_back(Step);
    CG.addSplitFunction(Resume, *Step);
  }
  changed(Resume);
  if (Step)
    UR.CWorklist.insert(CG.lookupSCC(CG.get(*Step)));
}

/// Takes the next step for \p F, if it has one and what that needs is done.
bool SCCPlacer::advance(Function &F) {
  if (Coroutine *Info = State.UnbuiltRamps.lookup(&F)) {
    if (!Info->Ramp->Needs)
      return false;
    State.UnbuiltRamps.erase(&F);
    buildRamp(F);
    changed(F);
    return true;
  }
  if (isPinned(F))
    return placeSlots(F);
  if (Coroutine *Info = State.Unsplit.lookup(&F)) {
    State.Unsplit.erase(&F);
    split(F, *Info);
    return true;
  }
  if (Coroutine *Info = State.Unstepped.lookup(&F)) {
    State.Unstepped.erase(&F);
    addStep(F, *Info);
    return true;
  }
  return false;
}

bool SCCPlacer::run() {
  bool Changed = false;
  for (bool Progress = true; Progress; Changed |= Progress) {
    Progress = false;
    // A function that leaves the SCC is visited again with its new one.
    SmallVector<LazyCallGraph::Node *> Nodes(make_pointer_range(*C));
    for (LazyCallGraph::Node *N : Nodes)
      while (CG.lookupSCC(*N) == C && advance(N->getFunction()))
        Progress = true;
  }
  return Changed;
}

PreservedAnalyses CallGraphWalk::run(LazyCallGraph::SCC &C,
                                     CGSCCAnalysisManager &AM,
                                     LazyCallGraph &CG, CGSCCUpdateResult &UR) {
  for (LazyCallGraph::Node &N : C)
    reportStockFrame(N.getFunction(), State->Report);
  if (!State->Active ||
      !SCCPlacer(*State, Simplify ? &*Simplify : nullptr, C, AM, CG, UR).run())
    return PreservedAnalyses::all();
  return PreservedAnalyses::none();
}

} // namespace must_elide
