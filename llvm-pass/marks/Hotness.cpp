//===- Hotness.cpp - How often a profile says that calls run --------------===//

#include "llvm-pass/marks/Hotness.h"
#include "llvm-pass/marks/Record.h"
#include "llvm/ADT/PostOrderIterator.h"
#include "llvm/Analysis/LoopInfo.h"
#include "llvm/IR/DebugInfoMetadata.h"
#include "llvm/IR/Dominators.h"
#include "llvm/IR/Module.h"
#include "llvm/IR/ProfDataUtils.h"
#include "llvm/Passes/PassBuilder.h"
#include "llvm/Transforms/IPO/SampleProfile.h"
#include "llvm/Transforms/Instrumentation/PGOInstrumentation.h"

using namespace llvm;

namespace must_elide {

using BlockCounts = DenseMap<const BasicBlock *, uint64_t>;

/// How often \p From branches to \p To, or to anywhere if that is null.
static std::optional<uint64_t>
countOfBranch(const BasicBlock &From, const BasicBlock *To, uint32_t Bias) {
  SmallVector<uint32_t> Weights;
  if (!extractBranchWeights(
          From.getTerminator()->getMetadata(LLVMContext::MD_prof), Weights))
    return std::nullopt;
  uint64_t Count = 0;
  for (auto [Successor, Weight] : zip(successors(&From), Weights))
    if (Weight && (!To || Successor == To))
      Count += Weight - Bias;
  return Count;
}

/// Clang gives no weights to the branches of a co_await or of a cleanup.
/// BlockFrequencyInfo takes each for an even chance of leaving, and so has a
/// loop with an await run about twice, whatever the profile says. Here such a
/// branch may go each way every time, and no block but a loop's header runs
/// more often than its dominator.
static BlockCounts countBlocks(Function &F, uint32_t Bias) {
  DominatorTree Dominators(F);
  LoopInfo Loops(Dominators);
  BlockCounts Counts;
  auto Above = [&](BasicBlock *BB) {
    return Dominators[BB]->getIDom()->getBlock();
  };
  auto CountOf = [&](BasicBlock *BB) -> uint64_t {
    if (std::optional<uint64_t> Exact = countOfBranch(*BB, nullptr, Bias))
      return *Exact;
    if (BB->isEntryBlock())
      return F.getEntryCount()->getCount();
    uint64_t Count = 0;
    for (BasicBlock *From :
         SmallPtrSet<BasicBlock *, 4>(pred_begin(BB), pred_end(BB)))
      Count += countOfBranch(*From, BB, Bias)
                   .value_or(BB->isEHPad() ? 0 : Counts.lookup(From));
    return Loops.isLoopHeader(BB) ? Count
                                  : std::min(Count, Counts.lookup(Above(BB)));
  };
  // The second round has the counts of the back edges.
  ReversePostOrderTraversal<Function *> Order(&F);
  for (int Round = 0; Round != 2; ++Round)
    for (BasicBlock *BB : Order) {
      uint64_t Count = CountOf(BB);
      Counts[BB] = Count;
    }

  // -fprofile-generate counts each suspension as a return. It infers some
  // counts from that, and may find that a part of a loop never ran.
  for (BasicBlock *BB : post_order(&F))
    if (const Loop *Around = Loops.getLoopFor(BB);
        Around && Around == Loops.getLoopFor(Above(BB)) && !Counts[Above(BB)])
      Counts[Above(BB)] = Counts.lookup(BB);
  return Counts;
}

Hotness::Place Hotness::placeOf(const DILocation &At) {
  return {At.getScope()->getSubprogram(), At.getLine(), At.getColumn()};
}

void Hotness::watch(ArrayRef<KeyedCall> Calls) {
  if (Calls.empty())
    return;
  Function &F = *Calls.front().first->getFunction();
  if (!F.getContext().getDiagnosticsHotnessRequested())
    return;
  if (F.hasProfileData()) {
    BlockCounts Counts = countBlocks(F, Bias);
    for (const auto &[Call, Key] : Calls)
      Runs[Key] += Counts.lookup(Call->getParent());
  } else if (CanWait && !F.getParent()->getProfileSummary(/*IsCS=*/false)) {
    for (const auto &[Call, Key] : Calls)
      if (const DILocation *At = Call->getDebugLoc())
        Awaited[placeOf(*At)].push_back(Key);
  }
}

void Hotness::whenKnown(Function &F, std::string Key, User Use) {
  if (!Awaited.empty())
    return Waiters.push_back({&F, std::move(Key), std::move(Use)});
  auto Found = Runs.find(Key);
  Use(F, Found == Runs.end() ? std::nullopt : std::optional(Found->second));
}

/// Each copy of a call runs as often as the first instruction that is left of
/// it.
void Hotness::countAwaited(Function &F) {
  std::optional<BlockCounts> Counts;
  DenseSet<std::pair<Place, const DILocation *>> Copies;
  for (BasicBlock *BB : ReversePostOrderTraversal<Function *>(&F)) {
    for (Instruction &I : *BB) {
      for (const DILocation *At = I.getDebugLoc(); At && !isa<AllocaInst>(I);
           At = At->getInlinedAt()) {
        auto Keys = Awaited.find(placeOf(*At));
        if (Keys == Awaited.end() ||
            !Copies.insert({Keys->first, At->getInlinedAt()}).second)
          continue;
        if (!Counts)
          Counts = countBlocks(F, Bias);
        for (const std::string &Key : Keys->second)
          Runs[Key] += Counts->lookup(BB);
      }
    }
  }
}

void Hotness::stopWaiting(Module &M) {
  CanWait = false;
  if (Awaited.empty())
    return;
  for (Function &F : M)
    if (!F.empty() && F.hasProfileData())
      countAwaited(F);
  Awaited.clear();
  for (Waiter &W : std::exchange(Waiters, {})) {
    auto *In = dyn_cast_if_present<Function>(static_cast<Value *>(W.In));
    if (!In || In->empty())
      In = anyDefinition(M);
    if (In)
      whenKnown(*In, std::move(W.Key), std::move(W.Use));
  }
}

void Hotness::follow(const std::shared_ptr<Hotness> &Self, PassBuilder &PB) {
  PassInstrumentationCallbacks *Callbacks =
      PB.getPassInstrumentationCallbacks();
  if (!Callbacks)
    return;
  Callbacks->registerAfterPassCallback(
      [=](StringRef Pass, Any IR, const PreservedAnalyses &) {
        if (Pass != PGOInstrumentationUse::name() &&
            Pass != SampleProfileLoaderPass::name())
          return;
        Self->Bias = Pass == PGOInstrumentationUse::name() ? 0 : 1;
        Self->stopWaiting(*const_cast<Module *>(any_cast<const Module *>(IR)));
      });

  // The pipeline may have no such pass.
  struct GiveUpPass : PassInfoMixin<GiveUpPass> {
    static bool isRequired() { return true; }
    PreservedAnalyses run(Module &M, ModuleAnalysisManager &) {
      Self->stopWaiting(M);
      return PreservedAnalyses::all();
    }
    std::shared_ptr<Hotness> Self;
  };
  PB.registerOptimizerEarlyEPCallback([=](ModulePassManager &MPM, auto...) {
    Self->CanWait = true;
    MPM.addPass(GiveUpPass{{}, Self});
  });
}

} // namespace must_elide
