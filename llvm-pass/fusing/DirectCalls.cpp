//===- DirectCalls.cpp - Resuming and destroying a known coroutine --------===//

#include "llvm-pass/fusing/DirectCalls.h"
#include "llvm-pass/fusing/HiddenLocals.h"
#include "llvm-pass/fusing/Inlining.h"
#include "llvm-pass/fusing/ResumeFunction.h"
#include "llvm-pass/fusing/Resumptions.h"
#include "llvm-pass/fusing/StoredAddresses.h"
#include "llvm-pass/support/CoroIntrinsics.h"
#include "llvm-pass/support/Functions.h"
#include "llvm/ADT/SetVector.h"
#include "llvm/Analysis/StackLifetime.h"
#include "llvm/Analysis/ValueTracking.h"
#include "llvm/IR/InstIterator.h"
#include "llvm/IR/MDBuilder.h"
#include "llvm/IR/Module.h"
#include "llvm/IR/ValueHandle.h"
#include "llvm/Transforms/Scalar/EarlyCSE.h"
#include "llvm/Transforms/Scalar/SROA.h"
#include "llvm/Transforms/Scalar/SimplifyCFG.h"
#include "llvm/Transforms/Utils/CallPromotionUtils.h"

using namespace llvm;

namespace must_elide {

static constexpr StringLiteral OccupantKind = "must_elide.occupant";
/// On the call that a failed guess leads to.
static constexpr StringLiteral GuessedKind = "must_elide.guessed";

/// Each round can uncover the slot that the last one's coroutine refers to, as
/// in a pipeline of generators.
static constexpr unsigned MaxRounds = 12;

/// Each inlined call can uncover several more, so they need a bound in all.
static constexpr size_t InlinesPerSlot = 12;

void setOccupant(AllocaInst &Slot, Function &Resume, Function &Cleanup) {
  assert(hasResumeType(Resume) && hasResumeType(Cleanup) &&
         "the occupant's functions do not take a frame");
  Slot.setMetadata(OccupantKind, MDNode::get(Slot.getContext(),
                                             {ValueAsMetadata::get(&Resume),
                                              ValueAsMetadata::get(&Cleanup)}));
}

/// The occupant's resume function or its cleanup, if \p V is a slot with one.
static Function *partOfOccupant(const Value &V, bool Resume) {
  const auto *Slot = dyn_cast<AllocaInst>(&V);
  const MDNode *Node = Slot ? Slot->getMetadata(OccupantKind) : nullptr;
  if (!Node || Node->getNumOperands() < 2)
    return nullptr;
  auto *F =
      mdconst::dyn_extract_or_null<Function>(Node->getOperand(Resume ? 0 : 1));
  return F && F->arg_size() == 1 && F->getArg(0)->getType() == V.getType()
             ? F
             : nullptr;
}

static SmallVector<AllocaInst *> occupiedSlots(Function &F) {
  SmallVector<AllocaInst *> Slots;
  for (Instruction &I : F.getEntryBlock())
    if (isa<AllocaInst>(I) && I.hasMetadata(OccupantKind))
      Slots.push_back(cast<AllocaInst>(&I));
  return Slots;
}

/// The slots, and the variables that lead to them: tasks and awaiters.
static SmallSetVector<Value *, 16> slotsAndOwners(Function &F) {
  SmallSetVector<Value *, 16> Found;
  for (AllocaInst *Slot : occupiedSlots(F))
    Found.insert(Slot);
  for (size_t Next = 0; Next != Found.size(); ++Next) {
    Value *Pointer = Found[Next];
    for (User *U : Pointer->users()) {
      if (isa<GetElementPtrInst>(U))
        Found.insert(U);
      if (auto *Store = dyn_cast<StoreInst>(U))
        if (Value *Into = getUnderlyingObject(Store->getPointerOperand());
            Store->getValueOperand() == Pointer && isa<AllocaInst>(Into))
          Found.insert(Into);
    }
  }
  return Found;
}

namespace {
class DirectCaller {
public:
  DirectCaller(Function &F, DirectCallsAdvisor &Advisor,
               FunctionAnalysisManager &FAM)
      : F(F), Advisor(Advisor), FAM(FAM),
        InlinesLeft(InlinesPerSlot * occupiedSlots(F).size()) {}

  void run();

private:
  void forwardHandles();
  bool callDirectly();
  bool mayInline(const CallBase &Call) const;
  bool inlineUsers();
  bool guessHandles();

  Function &F;
  DirectCallsAdvisor &Advisor;
  FunctionAnalysisManager &FAM;
  size_t InlinesLeft;
  bool HasGuessed = false;
  /// The resume functions of the slots that have been guessed.
  SmallPtrSet<const Value *, 4> Guessed;
};
} // namespace

void DirectCaller::forwardHandles() {
  FunctionPassManager Passes;
  if (HasGuessed) {
    untangleHiddenLocals(F, FAM);
    Passes.addPass(SimplifyCFGPass());
  }
  Passes.addPass(SROAPass(SROAOptions::ModifyCFG));
  Passes.addPass(EarlyCSEPass(/*UseMemorySSA=*/true));
  Passes.addPass(SimplifyCFGPass());
  FAM.invalidate(F, PreservedAnalyses::none());
  Passes.run(F, FAM);
}

bool DirectCaller::callDirectly() {
  bool Changed = false;
  for (CallBase *Address : findIntrinsics(F, Intrinsic::coro_subfn_addr)) {
    auto *Which = dyn_cast<ConstantInt>(Address->getArgOperand(1));
    if (!Which)
      continue;
    bool Resumes = Which->isZero();
    Value &Handle = *Address->getArgOperand(0);
    Function *Part = partOfOccupant(Handle, Resumes);
    if (!Part)
      continue;
    for (User *U : Address->users()) {
      auto *Call = dyn_cast<CallBase>(U);
      if (Call && Resumes)
        Advisor.noteResumed(cast<AllocaInst>(Handle), *Call);
      else if (Call && F.isPresplitCoroutine())
        Call->setIsNoInline();
    }
    Address->replaceAllUsesWith(Part);
    Address->eraseFromParent();
    Changed = true;
  }
  return Changed;
}

bool DirectCaller::mayInline(const CallBase &Call) const {
  // A generator's own child was left to its cleanup, which would expose both.
  if (HasGuessed && !F.isPresplitCoroutine() &&
      calleeName(Call).ends_with(".cleanup"))
    return !Call.getCalledFunction()->hasFnAttribute(Attribute::NoInline);
  return !Call.isNoInline();
}

/// Inlines what takes the address of a slot or of its owner, which the inliner
/// may have left on a cold path, or could not yet see.
bool DirectCaller::inlineUsers() {
  SmallSetVector<CallBase *, 8> Calls;
  for (Value *Pointer : slotsAndOwners(F))
    for (User *U : Pointer->users())
      if (auto *Call = dyn_cast<CallBase>(U); Call && mayInline(*Call))
        Calls.insert(Call);

  size_t Before = InlinesLeft;
  // Inlining may delete other calls.
  for (Value *Handle : SmallVector<WeakVH>(Calls.begin(), Calls.end()))
    if (auto *Call = cast_if_present<CallBase>(Handle);
        Call && InlinesLeft &&
        inlineBeforeSplit(*Call,
                          Guessed.contains(Call->getCalledOperand())
                              ? StartLimit
                              : inlineLimit(F),
                          FAM))
      --InlinesLeft;
  return InlinesLeft != Before;
}

/// Gives \p Resumption a twin for \p Slot, and a test that chooses.
static void testForSlot(CallBase &Resumption, AllocaInst &Slot) {
  Value &Handle = *resumedBy(Resumption);
  CallBase &Twin =
      versionCallSite(Resumption, Constant::getNullValue(Slot.getType()),
                      MDBuilder(Slot.getContext()).createBranchWeights(4, 1));
  auto &Branch = cast<BranchInst>(
      *Twin.getParent()->getSinglePredecessor()->getTerminator());
  auto &Test = cast<ICmpInst>(*Branch.getCondition());
  Test.setOperand(0, &Handle);
  Test.setOperand(1, &Slot);
  setResumed(Twin, Slot);
  setResumed(Resumption, Handle);
  Resumption.setMetadata(GuessedKind, MDNode::get(Slot.getContext(), {}));
}

bool DirectCaller::guessHandles() {
  SmallVector<CallBase *> Resumptions;
  for (BasicBlock *BB : usualBlocks(F))
    for (Instruction &I : *BB)
      if (resumedBy(I) && !I.hasMetadata(GuessedKind) &&
          !cast<CallBase>(I).isMustTailCall())
        Resumptions.push_back(cast<CallBase>(&I));
  if (Resumptions.empty() || F.hasOptSize())
    return false;

  StoredAddresses Known(F);
  SmallVector<AllocaInst *> Slots = occupiedSlots(F);
  // A slot that is dead may have the address of another.
  StackLifetime Lifetimes(F, Slots, StackLifetime::LivenessType::Must);
  Lifetimes.run();
  SmallVector<std::pair<CallBase *, AllocaInst *>> Guesses;
  for (CallBase *Call : Resumptions) {
    for (auto [Object, Offset] : Known.guess(*resumedBy(*Call))) {
      Function *Resume = Offset ? nullptr : partOfOccupant(*Object, true);
      auto *Slot = dyn_cast<AllocaInst>(Object);
      if (!Resume || !Lifetimes.isAliveAfter(Slot, Call))
        continue;
      if (Guesses.size() == InlinesLeft ||
          Resume->hasFnAttribute(Attribute::NoInline) ||
          !canInlineBeforeSplit(F, *Resume, StartLimit, FAM)) {
        Advisor.noteTooLarge(*Slot);
      } else if (Advisor.mayGuess(*Slot)) {
        Guesses.emplace_back(Call, Slot);
        Guessed.insert(Resume);
        break;
      }
    }
  }
  for (auto [Call, Slot] : Guesses)
    testForSlot(*Call, *Slot);
  HasGuessed |= !Guesses.empty();
  return !Guesses.empty();
}

void DirectCaller::run() {
  if (!InlinesLeft)
    return;
  for (unsigned Round = 0; Round != MaxRounds; ++Round) {
    forwardHandles();
    bool Changed = callDirectly();
    if (inlineUsers() || Changed)
      continue;
    if (!guessHandles())
      break;
    callDirectly();
    inlineUsers();
  }
  for (Instruction &I : instructions(F))
    if (isa<AllocaInst, CallBase>(I))
      I.setMetadata(isa<AllocaInst>(I) ? OccupantKind : GuessedKind, nullptr);
}

void makeCallsDirect(Function &F, DirectCallsAdvisor &Advisor,
                     FunctionAnalysisManager &FAM) {
  DirectCaller(F, Advisor, FAM).run();
}

PreservedAnalyses DirectCallsPass::run(Function &F,
                                       FunctionAnalysisManager &FAM) {
  if (occupiedSlots(F).empty())
    return PreservedAnalyses::all();
  DirectCallsAdvisor None;
  makeCallsDirect(F, None, FAM);
  return PreservedAnalyses::none();
}

} // namespace must_elide
