//===- Lowering.cpp - Carrying out the marks ------------------------------===//

#include "llvm-pass/placing/Lowering.h"
#include "llvm-pass/placing/CalleeFactory.h"
#include "llvm-pass/placing/KeepHeap.h"
#include "llvm-pass/placing/LastingSlots.h"
#include "llvm-pass/placing/LifetimeCheck.h"
#include "llvm-pass/placing/Pins.h"
#include "llvm-pass/planning/Plan.h"
#include "llvm-pass/support/CoroIntrinsics.h"
#include "llvm-pass/support/Functions.h"
#include "llvm/IR/IRBuilder.h"
#include "llvm/IR/Module.h"

using namespace llvm;

namespace must_elide {

namespace {
/// Rewrites the call sites of one instance, in the function that embodies it.
class InstanceRewriter {
public:
  /// \p Map leads from the marked function to a variant's copy of it.
  InstanceRewriter(const Instance &I, Function &F, const ValueToValueMapTy *Map,
                   CalleeFactory &Targets, SlotTable &State)
      : I(I), F(F), Map(Map), Targets(Targets), State(State) {}

  void run();

private:
  CallBase *local(CallBase *Call) const {
    return Map ? cast<CallBase>(Map->lookup(Call)) : Call;
  }

  void rewrite(const Decision &D);
  void giveSlot(const Decision &D, CallBase &Call);
  ScopePath pathOf(const Decision &D) const;
  AllocaInst *createLocalSlot(const Decision &D, CallBase &Call, unsigned Id);
  std::pair<Instruction *, SmallVector<Instruction *>> bounds(unsigned Index);
  void eraseScopeMarkers();

  const Instance &I;
  Function &F;
  const ValueToValueMapTy *Map;
  CalleeFactory &Targets;
  SlotTable &State;
};
} // namespace

ScopePath InstanceRewriter::pathOf(const Decision &D) const {
  const std::vector<Scope> &Scopes = I.Source->Scopes;
  ScopePath Path;
  // The operand of a return is in a scope of its own.
  if (D.Site->Info.Return == Returned::Operand)
    Path.push_back(Scopes.size() + (&D - I.Decisions.data()));
  for (unsigned S = D.Site->ScopeIndex; S; S = Scopes[S].Parent)
    Path.push_back(S);
  std::reverse(Path.begin(), Path.end());
  return Path;
}

/// The instructions before which a scope starts and ends.
std::pair<Instruction *, SmallVector<Instruction *>>
InstanceRewriter::bounds(unsigned Index) {
  SmallVector<Instruction *> Ends;
  if (Index) {
    const Scope &S = I.Source->Scopes[Index];
    for (CallBase *Leave : S.Leaves)
      Ends.push_back(local(Leave));
    return {local(S.Enter), Ends};
  }
  if (CoroProtocol Protocol = CoroProtocol::find(F); Protocol.Begin) {
    append_range(Ends, Protocol.Frees);
    return {Protocol.Begin->getNextNode(), Ends};
  }
  for (BasicBlock &BB : F)
    if (isa<ReturnInst, ResumeInst>(BB.getTerminator()) &&
        !BB.getTerminatingMustTailCall())
      Ends.push_back(BB.getTerminator());
  return {&*F.getEntryBlock().getFirstNonPHIOrDbgOrAlloca(), Ends};
}

AllocaInst *InstanceRewriter::createLocalSlot(const Decision &D, CallBase &Call,
                                              unsigned Id) {
  IRBuilder<> Builder(&F.getEntryBlock(), F.getEntryBlock().begin());
  AllocaInst *Slot = Builder.CreateAlloca(Builder.getInt8Ty(), nullptr, "slot");

  // Only the check has a use for the slot before the call.
  auto [Start, Ends] = bounds(D.Site->ScopeIndex);
  Builder.SetInsertPoint(State.Check ? Start : &Call);
  Builder.CreateLifetimeStart(Slot);
  if (State.Check)
    insertCheckPlaceholder(*Start, CheckKind::Clear, Slot, Id);

  for (Instruction *End : Ends) {
    Builder.SetInsertPoint(End);
    if (State.Check)
      insertCheckPlaceholder(*End, CheckKind::End, Slot, Id);
    Builder.CreateLifetimeEnd(Slot);
  }
  return Slot;
}

void InstanceRewriter::giveSlot(const Decision &D, CallBase &Call) {
  auto [Callee, Record] = D.Action == Decision::Place
                              ? Targets.ramp(*D.Site->Callee)
                              : Targets.variant(*D.Target);
  bool OnCycle = D.isReturned() && I.CycleLeader;
  bool HandedOn = OnCycle && D.Target && D.Target->CycleLeader == I.CycleLeader;

  unsigned Id = State.Slots.size();
  State.Slots.push_back({D.Site->Info, D.DecidedBy, D.isGuaranteed(), Record,
                         D.isReturned() ? Targets.variant(I).second : nullptr,
                         I.Source->F->getName().str(), pathOf(D), HandedOn});
  if (D.Site->Info.isLasting()) {
    Value *Given = D.Site->Storage;
    if (Map && Given && !isa<Constant>(Given))
      Given = Map->lookup(Given);
    return deferLastingCall(Call, *Callee, Given, Id, State);
  }
  Value *Slot = D.isReturned() ? static_cast<Value *>(ownSlot(F))
                               : createLocalSlot(D, Call, Id);

  IRBuilder<> Builder(&Call);
  // The caller of a cycle knows only of the frame at the start of its slot.
  if (State.Check)
    insertCheckPlaceholder(Call, OnCycle ? CheckKind::Clear : CheckKind::Reuse,
                           Slot, Id);
  dropElisionHint(Call);
  redirect(Call, *Callee, Slot, {Builder.getInt32(Id), D.Site->Callee})
      ->setCannotMerge();
  pin(F);
  if (F.isPresplitCoroutine())
    Targets.coroutine(F);
}

void InstanceRewriter::rewrite(const Decision &D) {
  CallBase &Call = *local(D.Site->Call);
  Function *Callee = D.Site->Callee;
  if (D.needsSlot())
    return giveSlot(D, Call);

  if (D.callsVariant()) {
    keepHeap(*redirect(Call, *Targets.variant(*D.Target).first, nullptr));
  } else if (D.Action == Decision::Allocate) {
    // An exported forwarder rarely runs, and is not worth a second body.
    bool CanCopy = Callee && Callee->isPresplitCoroutine() &&
                   D.Refused != Cause::Exported && hasDefinition(*Callee);
    if (CanCopy)
      dropElisionHint(*redirect(Call, Targets.allocating(*Callee), nullptr));
    else
      keepHeap(Call);
  }
}

void InstanceRewriter::eraseScopeMarkers() {
  for (const Scope &S : drop_begin(I.Source->Scopes)) {
    auto *Token = cast<AllocaInst>(local(S.Enter)->getArgOperand(0));
    local(S.Enter)->eraseFromParent();
    for (CallBase *Leave : S.Leaves)
      local(Leave)->eraseFromParent();
    if (!all_of(Token->users(), IsaPred<LifetimeIntrinsic>))
      continue;
    while (!Token->use_empty())
      Token->user_back()->eraseFromParent();
    Token->eraseFromParent();
  }
}

void InstanceRewriter::run() {
  for (const Decision &D : I.Decisions)
    rewrite(D);
  eraseScopeMarkers();
}

std::unique_ptr<SlotTable> lowerMarks(Module &M, Reporter &Report) {
  Expected<MarkedModule> Marked = readMarks(M);
  if (!Marked) {
    reportError(M.getContext(), Marked.takeError());
    return nullptr;
  }
  if (Marked->empty())
    return nullptr;

  auto Owned = std::make_unique<SlotTable>();
  SlotTable &State = *Owned;
  for (const MarkedFunction &MF : make_second_range(*Marked)) {
    for (const CallSite &Site : MF.Sites) {
      State.Check |= Site.Info.Options.Check;
      State.Fuse &= !Site.Info.Options.NoFuse;
    }
  }

  stripCallMarkers(*Marked);
  Plan Instances = makePlan(*Marked, Report);
  CalleeFactory Targets(*Marked, State);

  // Variants are copied from forwarders that are not yet rewritten, and
  // coroutines from ones that are.
  for (const Instance *I : neededVariants(Instances)) {
    Function &Copy = *Targets.variant(*I).first;
    ValueToValueMapTy Map;
    copyBody(Copy, *I->Source->F, Map);
    if (I->TakesSlot)
      pin(Copy);
    InstanceRewriter(*I, Copy, &Map, Targets, State).run();
    // The slot parameter may have spoilt the match that musttail needs.
    for (BasicBlock &BB : Copy)
      if (CallInst *Tail = BB.getTerminatingMustTailCall();
          Tail && Tail->getFunctionType() != Copy.getFunctionType())
        Tail->setTailCallKind(CallInst::TCK_None);
  }
  for (const Instance &I : Instances)
    if (!I.Variant)
      InstanceRewriter(I, *I.Source->F, nullptr, Targets, State).run();
  noteCheckedCallees(State);
  Targets.finish();

  suspendForcedInlining(M);
  eraseMarkerDeclarations(M);
  return Owned;
}

} // namespace must_elide
