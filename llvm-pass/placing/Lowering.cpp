//===- Lowering.cpp - Carrying out the marks ------------------------------===//

#include "llvm-pass/placing/Lowering.h"
#include "llvm-pass/marks/Thunks.h"
#include "llvm-pass/placing/Borrowers.h"
#include "llvm-pass/placing/CalleeFactory.h"
#include "llvm-pass/placing/ElidedCode.h"
#include "llvm-pass/placing/KeepHeap.h"
#include "llvm-pass/placing/LastingSlots.h"
#include "llvm-pass/placing/LifetimeCheck.h"
#include "llvm-pass/placing/Pins.h"
#include "llvm-pass/placing/Publishing.h"
#include "llvm-pass/planning/Explain.h"
#include "llvm-pass/stacking/UnseenCalls.h"
#include "llvm-pass/support/Calls.h"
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
                   CalleeFactory &Targets, Stacker &Stack, SlotTable &State,
                   Reporter &Report)
      : I(I), F(F), Map(Map), Targets(Targets), Stack(Stack), State(State),
        Report(Report) {}

  void run();

private:
  CallBase *local(CallBase *Call) const {
    return Map ? cast<CallBase>(Map->lookup(Call)) : Call;
  }

  void rewrite(const Decision &D);
  void giveSlot(const Decision &D, CallBase &Call, FunctionCallee Callee,
                PlacedCallee *Record);
  void reserveSlot(const Decision &D, CallBase &Call);
  ScopePath pathOf(const Decision &D) const;
  AllocaInst *createLocalSlot(const Decision &D, CallBase &Call, unsigned Id);
  ScopeBounds bounds(unsigned Index);
  void eraseScopeMarkers();

  const Instance &I;
  Function &F;
  const ValueToValueMapTy *Map;
  CalleeFactory &Targets;
  Stacker &Stack;
  SlotTable &State;
  Reporter &Report;
  std::optional<Borrowers> Lending;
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

ScopeBounds InstanceRewriter::bounds(unsigned Index) {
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

void InstanceRewriter::giveSlot(const Decision &D, CallBase &Call,
                                FunctionCallee Callee, PlacedCallee *Record) {
  assert(D.needsSlot() && Record && "the plan gives this call no slot");
  assert(D.Site->Info.Escape.empty() && "the frame would dangle");
  assert((!D.isReturned() || (I.Variant && I.TakesSlot)) &&
         "a forwarded frame needs its caller's slot");
  bool OnCycle = D.isReturned() && I.CycleLeader;
  bool HandedOn = OnCycle && D.Target && D.Target->CycleLeader == I.CycleLeader;

  unsigned Id = State.Slots.size();
  State.Slots.push_back({D.Site->Info, D.DecidedBy, D.isGuaranteed(), Record,
                         D.isReturned() ? Targets.variant(I).second : nullptr,
                         I.Source->F->getName().str(), pathOf(D), HandedOn});
  State.Slots.back().IsSilent =
      I.Source->IsThunk || (I.Variant == Request::Awaited && !I.Live);
  State.Slots.back().Variant = variantName(I);
  State.Slots.back().FallbackType = Call.getFunctionType();
  // The caller of a forwarder has the label.
  if (!D.isReturned())
    labelElidedCall(Call);
  if (D.Site->Info.isLasting()) {
    Value *Given = D.Site->Storage;
    if (Map && Given && !isa<Constant>(Given))
      Given = Map->lookup(Given);
    return lowerLastingCall(Call, Callee, Given, Id, State, Report);
  }
  Value *Slot = D.isReturned() ? static_cast<Value *>(ownSlot(F))
                               : createLocalSlot(D, Call, Id);

  IRBuilder<> Builder(&Call);
  // The caller of a cycle knows only of the frame at the start of its slot.
  if (State.Check)
    insertCheckPlaceholder(Call, OnCycle ? CheckKind::Clear : CheckKind::Reuse,
                           Slot, Id);
  State.Slots[Id].HadElisionHint = dropElisionHint(Call);
  CallBase &Placed = *redirect(Call, Callee, Slot,
                               {Builder.getInt32(Id), Call.getCalledOperand()});
  Placed.setCannotMerge();
  if (D.Borrows)
    Lending->lend(D, Placed, [&](IRBuilderBase &At) {
      return askForFrame(At, *Slot, Id);
    });
  pin(F);
  if (F.isPresplitCoroutine())
    Targets.coroutine(F);
}

void InstanceRewriter::reserveSlot(const Decision &D, CallBase &Call) {
  const Mark &Info = D.Site->Info;
  Align Alignment = stackAlignment(*F.getParent());
  PlacedCallee &Record = State.Callees.emplace_back();
  Record.IsBound = true;
  Record.Needs = {alignTo(Info.Bound, Alignment), Alignment, {0}};
  if (Function *Callee = D.Site->Callee) {
    Record.Symbol = Callee->getName();
    return giveSlot(D, Call, boundEntry(*Callee, Info.Bound), &Record);
  }

  auto [Twin, Entry] = forkForBound(Call, Record.Needs->Size);
  giveSlot(D, *Twin, {entryType(*Call.getFunctionType()), Entry}, &Record);
  if (State.Check && D.isGuaranteed())
    abortIf(*ConstantInt::getTrue(F.getContext()), Call, Info,
            "reaches an overrider that was built without the plugin, or with "
            "another bound");
}

void InstanceRewriter::rewrite(const Decision &D) {
  assert((!D.Borrows || Lending) && "its caller has no room to lend");
  CallBase &Call = *local(D.Site->Call);
  Function *Callee = D.Site->Callee;
  if (D.Action == Decision::Reserve) {
    reserveSlot(D, Call);
  } else if (D.Action == Decision::Stack) {
    Lending->callOnStack(D, Call, Targets);
  } else if (D.needsSlot()) {
    auto [Placed, Record] = D.Action == Decision::Place
                                ? Targets.ramp(*Callee)
                                : Targets.variant(*D.Target);
    giveSlot(D, Call, Placed, Record);
  } else if (D.callsVariant()) {
    CallBase &New = *redirect(Call, Targets.variant(*D.Target).first, nullptr);
    if (D.Borrows)
      Lending->lend(D, New, nullptr);
    else
      keepHeap(New);
  } else if (D.Action == Decision::Allocate) {
    // An exported forwarder rarely runs, and is not worth a second body.
    // But keepHeap makes a call need the symbol of its callee.
    bool CanCopy = Callee && Callee->isPresplitCoroutine() &&
                   (Callee->hasAvailableExternallyLinkage() ||
                    (D.Refused != Cause::Exported && hasDefinition(*Callee)));
    if (CanCopy)
      dropElisionHint(*redirect(Call, &Targets.allocating(*Callee), nullptr));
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
  if (I.TakesRoom)
    Lending.emplace(I, F, Stack, State.Check,
                    [&](unsigned Index) { return bounds(Index); });
  for (const Decision &D : I.Decisions)
    rewrite(D);
  if (Lending)
    Lending->finish(Targets);
  eraseScopeMarkers();
}

/// The options that one mark sets for its whole module.
static MarkOptions moduleOptions(const MarkedModule &Marked) {
  MarkOptions All;
  auto Take = [&](const MarkOptions &Options) {
    All.Check |= Options.Check;
    All.NoFuse |= Options.NoFuse;
    All.Verify |= Options.Verify;
    if (!All.Bisect)
      All.Bisect = Options.Bisect;
    if (All.Allocator.empty())
      All.Allocator = Options.Allocator;
    if (Options.Recycle)
      All.RecycleLimit = Options.RecycleLimit;
  };
  for (const MarkedFunction &MF : make_second_range(Marked)) {
    for (const CallSite &Site : MF.Sites)
      Take(Site.Info.Options);
    if (MF.Published)
      Take(MF.Published->Options);
  }
  return All;
}

/// LLVM's call graph leaves out a function that only an ifunc refers to, so the
/// walk would not come to its slots.
static void exposeResolvers(Module &M, SlotTable &State) {
  for (GlobalIFunc &Chosen : M.ifuncs()) {
    Function *Resolver = Chosen.getResolverFunction();
    if (!Resolver || !Resolver->hasLocalLinkage())
      continue;
    Resolver->setLinkage(GlobalValue::ExternalLinkage);
    State.Added.emplace_back(Resolver);
  }
}

std::optional<Lowered> lowerMarks(Module &M, Reporter &Report) {
  Expected<MarkedModule> Marked = readMarks(M);
  if (!Marked) {
    reportError(M.getContext(), Marked.takeError());
    return std::nullopt;
  }
  if (Marked->empty())
    return std::nullopt;

  MarkOptions Options = moduleOptions(*Marked);
  Lowered Owned = {std::make_unique<SlotTable>(M.getContext(), Options),
                   std::make_unique<Stacker>(M, Options, Report)};
  SlotTable &State = *Owned.Table;
  Stacker &Stack = *Owned.Stack;
  if (Error E = Stack.Heap.checkDeclarations()) {
    reportError(M.getContext(), std::move(E));
    return std::nullopt;
  }

  if (recordsEnabled(M.getContext()))
    Record("Stack")
        .number("Signature", Stack.Memory.signature())
        .number("LargestKept",
                std::min(Options.RecycleLimit, uint64_t{1} << LargestBlockBits))
        .write(*Marked->front().first);
  stripCallMarkers(*Marked);
  Report.watch(*Marked);
  markThunks(*Marked);
  Plan Instances = makePlan(*Marked,
                            {Segments::isSupported(M), supportsDescriptors,
                             supportsVirtualDescriptors},
                            State.Steps, Report);
  // These are reported once their frames have sizes.
  SmallVector<std::pair<Function *, std::pair<Mark, Holder>>, 0> Recursive;
  for (const Instance &I : Instances)
    for (const Decision &D : I.Decisions)
      if (I.Live && D.isStackedRecursion())
        Recursive.push_back({D.Site->Callee, {D.Site->Info, holderOf(I, D)}});
  CalleeFactory Targets(*Marked, Instances, State, Stack);
  startPublishing(Instances, Targets, State, Stack);

  // Variants are copied from forwarders that are not yet rewritten, and
  // coroutines from ones that are.
  for (const Instance *I : neededVariants(Instances)) {
    Function &Copy = *Targets.variant(*I).first;
    ValueToValueMapTy Map;
    copyBody(Copy, *I->Source->F, Map);
    if (I->TakesSlot)
      pin(Copy);
    InstanceRewriter(*I, Copy, &Map, Targets, Stack, State, Report).run();
    // The slot parameter may have spoilt the match that musttail needs.
    for (BasicBlock &BB : Copy)
      if (CallInst *Tail = BB.getTerminatingMustTailCall();
          Tail && Tail->getFunctionType() != Copy.getFunctionType())
        Tail->setTailCallKind(CallInst::TCK_None);
  }
  for (const Instance &I : Instances)
    if (!I.Variant)
      InstanceRewriter(I, *I.Source->F, nullptr, Targets, Stack, State, Report)
          .run();
  for (auto &[Callee, Site] : Recursive)
    Stack.of(Targets.coroutine(*Callee)).RecursiveCalls.push_back(Site);
  noteCheckedCallees(State);
  noteForwardedBounds(State);
  Targets.finish();
  for (const auto &[F, MF] : *Marked)
    if (MF.Published && MF.Published->Recycled && F->isPresplitCoroutine() &&
        MF.KeepMarkers.empty() &&
        State.Steps.allows(Step::Recycle, *MF.Published))
      State.Recycled.emplace_back(F);

  if (!State.Added.empty())
    dropInvariantGroups(M);
  exposeResolvers(M, State);
  suspendForcedInlining(M);
  eraseMarkerDeclarations(M);
  return Owned;
}

} // namespace must_elide
