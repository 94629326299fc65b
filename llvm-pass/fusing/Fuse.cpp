//===- Fuse.cpp - Merging a coroutine into the function that holds it -----===//

#include "llvm-pass/fusing/Fuse.h"
#include "llvm-pass/fusing/Awaits.h"
#include "llvm-pass/fusing/Exceptions.h"
#include "llvm-pass/fusing/Inline.h"
#include "llvm-pass/fusing/Step.h"
#include "llvm-pass/support/Compat.h"
#include "llvm-pass/support/CoroIntrinsics.h"
#include "llvm/ADT/SetVector.h"
#include "llvm/Analysis/ValueTracking.h"
#include "llvm/IR/InstIterator.h"
#include "llvm/IR/Module.h"
#include "llvm/Transforms/Scalar/EarlyCSE.h"
#include "llvm/Transforms/Scalar/SROA.h"
#include "llvm/Transforms/Scalar/SimplifyCFG.h"

using namespace llvm;

namespace must_elide {

static constexpr StringLiteral OccupantKind = "must_elide.occupant";
static constexpr StringLiteral HeldBackAttribute = "must-elide-held-back";

/// Each round can uncover the slot that the last one's coroutine refers to, as
/// in a pipeline of generators.
static constexpr unsigned MaxRounds = 12;

/// Each inlined call can uncover several more, so they need a bound in all.
static constexpr size_t InlinesPerSlot = 12;

void setOccupant(AllocaInst &Slot, const Occupant &Parts) {
  SmallVector<Metadata *> Operands;
  for (Function *Part : {Parts.Resume, Parts.Cleanup, Parts.Step})
    Operands.push_back(Part ? ValueAsMetadata::get(Part) : nullptr);
  Slot.setMetadata(OccupantKind, MDNode::get(Slot.getContext(), Operands));
}

static void holdBack(CallBase &Cleanup) {
  Cleanup.setIsNoInline();
  Cleanup.addFnAttr(Attribute::get(Cleanup.getContext(), HeldBackAttribute));
}

void releaseCleanups(Function &Resume) {
  for (Instruction &I : instructions(Resume)) {
    auto *Call = dyn_cast<CallBase>(&I);
    if (Call && Call->getAttributes().hasFnAttr(HeldBackAttribute)) {
      Call->removeFnAttr(HeldBackAttribute);
      Call->removeFnAttr(Attribute::NoInline);
    }
  }
}

static std::optional<Occupant> occupantOf(const Value *V) {
  const auto *Slot = dyn_cast_if_present<AllocaInst>(V);
  const MDNode *Node = Slot ? Slot->getMetadata(OccupantKind) : nullptr;
  if (!Node || Node->getNumOperands() != 3)
    return std::nullopt;
  auto Part = [&](unsigned I) {
    auto *F = mdconst::dyn_extract_or_null<Function>(Node->getOperand(I));
    return F && F->arg_size() == 1 && F->getArg(0)->getType() == V->getType()
               ? F
               : nullptr;
  };
  Occupant Parts{Part(0), Part(1), Part(2)};
  if (!Parts.Resume || !Parts.Cleanup ||
      (Parts.Step && Parts.Step->getReturnType() != V->getType()))
    return std::nullopt;
  return Parts;
}

namespace {
class Fuser {
public:
  Fuser(Function &F, FunctionAnalysisManager &FAM) : F(F), FAM(FAM) {}
  bool run();

private:
  using ValueSet = SmallSetVector<Value *, 16>;

  SmallVector<AllocaInst *> slots() const;
  ValueSet findHolders(bool StraightOnly) const;
  void tidy();
  SmallVector<Await> awaits() const;
  bool hoistWrappers();
  bool stepIntoChildren();
  bool callDirectly();
  bool inlineUsers();
  bool predictSteps();

  Function &F;
  FunctionAnalysisManager &FAM;
  size_t InlinesLeft = 0;
};
} // namespace

SmallVector<AllocaInst *> Fuser::slots() const {
  SmallVector<AllocaInst *> Slots;
  for (Instruction &I : F.getEntryBlock())
    if (occupantOf(&I))
      Slots.push_back(cast<AllocaInst>(&I));
  return Slots;
}

/// The slots, and the variables that lead to them: tasks and awaiters.
Fuser::ValueSet Fuser::findHolders(bool StraightOnly) const {
  ValueSet Holders;
  for (AllocaInst *Slot : slots())
    if (std::optional<Occupant> Parts = occupantOf(Slot);
        Parts && (Parts->Step || !StraightOnly))
      Holders.insert(Slot);
  for (size_t Next = 0; Next != Holders.size(); ++Next) {
    Value *Holder = Holders[Next];
    for (User *U : Holder->users()) {
      if (isa<GetElementPtrInst>(U))
        Holders.insert(U);
      if (auto *Store = dyn_cast<StoreInst>(U))
        if (Value *Into = getUnderlyingObject(Store->getPointerOperand());
            Store->getValueOperand() == Holder && isa<AllocaInst>(Into))
          Holders.insert(Into);
    }
  }
  return Holders;
}

void Fuser::tidy() {
  FAM.invalidate(F, PreservedAnalyses::none());
  FunctionPassManager Passes;
  Passes.addPass(SROAPass(SROAOptions::ModifyCFG));
  Passes.addPass(EarlyCSEPass(/*UseMemorySSA=*/true));
  Passes.addPass(SimplifyCFGPass());
  Passes.run(F, FAM);
}

SmallVector<Await> Fuser::awaits() const {
  SmallVector<Await> Awaits;
  for (CallBase *Transfer :
       findIntrinsics(F, Intrinsic::coro_await_suspend_handle))
    if (std::optional<Await> A = Await::match(*Transfer))
      Awaits.push_back(*A);
  return Awaits;
}

bool Fuser::hoistWrappers() {
  ValueSet Holders = findHolders(/*StraightOnly=*/true);
  SmallVector<CallBase *> Calls;
  for (Await &A : awaits())
    if (Holders.contains(A.awaiter()))
      if (CallBase *Call = A.hoistWrapper())
        Calls.push_back(Call);
  for (CallBase *Call : Calls)
    inlineIfSmall(*Call, /*Insist=*/true, FAM);
  return !Calls.empty();
}

bool Fuser::stepIntoChildren() {
  // Deciding comes first, as each change opens a path round a suspension.
  SmallVector<std::pair<Await, Function *>> Chosen;
  for (Await &A : awaits())
    if (std::optional<Occupant> Parts = occupantOf(A.target());
        Parts && Parts->Step && A.canStepInto(*Parts->Step))
      Chosen.emplace_back(A, Parts->Step);
  for (auto &[A, Step] : Chosen)
    A.stepInto(*Step);
  return !Chosen.empty();
}

bool Fuser::callDirectly() {
  SmallVector<std::pair<CallBase *, Occupant>> Addresses;
  for (CallBase *Address : findIntrinsics(F, Intrinsic::coro_subfn_addr))
    if (std::optional<Occupant> Parts = occupantOf(Address->getArgOperand(0)))
      Addresses.emplace_back(Address, *Parts);

  // A child that suspends with its parent keeps its frame, so copies of its
  // cleanup on each of the parent's ways out would only add code. The one in
  // the resume function is let through once the parent is split.
  bool Transfers = !awaits().empty();

  for (auto [Address, Parts] : Addresses) {
    bool Resumes = cast<Constant>(Address->getArgOperand(1))->isNullValue();
    if (!Resumes && !Parts.Step && Transfers)
      for (User *U : Address->users())
        if (auto *Call = dyn_cast<CallBase>(U))
          holdBack(*Call);
    Address->replaceAllUsesWith(Resumes ? Parts.Resume : Parts.Cleanup);
    Address->eraseFromParent();
  }
  return !Addresses.empty();
}

/// Inlines what takes the address of a slot or a holder, which the inliner may
/// have left on a cold path, or could not yet see.
bool Fuser::inlineUsers() {
  bool Changed = isolateExceptionPointers(
      F, [](const Value &Object) { return occupantOf(&Object).has_value(); });

  MapVector<CallBase *, bool> Calls;
  for (Value *Holder : findHolders(/*StraightOnly=*/false)) {
    std::optional<Occupant> Parts = occupantOf(Holder);
    for (User *U : Holder->users())
      if (auto *Call = dyn_cast<CallBase>(U); Call && !Call->getIntrinsicID())
        Calls[Call] |=
            Parts && Parts->Step && Call->getCalledOperand() == Parts->Cleanup;
  }
  // Inlining may delete other calls.
  SmallVector<std::pair<WeakVH, bool>> Pending(Calls.begin(), Calls.end());
  for (auto &[Call, Insist] : Pending) {
    if (Call && InlinesLeft &&
        inlineIfSmall(cast<CallBase>(*Call), Insist, FAM)) {
      --InlinesLeft;
      Changed = true;
    }
  }
  return Changed;
}

/// A step function that is too large to inline still shows what it returns, if
/// nothing else can reach its frame.
bool Fuser::predictSteps() {
  bool Changed = false;
  for (AllocaInst *Slot : slots()) {
    Function *Step = occupantOf(Slot).value_or(Occupant()).Step;
    SmallVector<CallBase *> Calls;
    for (User *U : Slot->users())
      if (auto *Call = dyn_cast<CallBase>(U);
          Step && Call && Call->getCalledOperand() == Step &&
          !Call->use_empty())
        Calls.push_back(Call);
    if (Calls.empty() || mayBeCaptured(*Slot))
      continue;
    for (CallBase *Call : Calls) {
      IRBuilder<> Builder(Call);
      if (Value *Next = predictStep(*Step, *Slot, Builder)) {
        Call->replaceAllUsesWith(Next);
        Changed = true;
      }
    }
  }
  return Changed;
}

bool Fuser::run() {
  InlinesLeft = InlinesPerSlot * slots().size();
  if (!InlinesLeft)
    return false;
  // Awaits go first: a call that destroys a child says more than its inlined
  // body would.
  for (unsigned Round = 0; Round != MaxRounds; ++Round) {
    tidy();
    if (hoistWrappers())
      continue;
    bool Changed = stepIntoChildren();
    Changed |= callDirectly();
    Changed |= inlineUsers();
    if (!Changed && !predictSteps())
      break;
  }
  for (AllocaInst *Slot : slots())
    Slot->setMetadata(OccupantKind, nullptr);
  return true;
}

PreservedAnalyses FusePass::run(Function &F, FunctionAnalysisManager &FAM) {
  return Fuser(F, FAM).run() ? PreservedAnalyses::none()
                             : PreservedAnalyses::all();
}

} // namespace must_elide
