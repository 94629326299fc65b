//===- Publishing.cpp - Entries for callers that cannot see ---------------===//

#include "llvm-pass/placing/Publishing.h"
#include "llvm-pass/placing/LifetimeCheck.h"
#include "llvm-pass/placing/SharedEntry.h"
#include "llvm-pass/planning/Explain.h"
#include "llvm-pass/planning/Rooms.h"
#include "llvm-pass/stacking/UnseenCalls.h"
#include "llvm-pass/support/Calls.h"
#include "llvm-pass/support/Functions.h"
#include "llvm-pass/support/Placeholders.h"
#include "llvm/ADT/SetVector.h"
#include "llvm/IR/Module.h"

using namespace llvm;

namespace must_elide {

/// Notes the coroutines whose frames the published forwarders hand out.
static void exposeForwarded(const Plan &Instances, CalleeFactory &Targets) {
  SetVector<const Instance *> Variants;
  for (const Instance &I : Instances)
    if (I.Variant && I.TakesRoom && I.Live)
      Variants.insert(&I);
    else if (I.Published && I.Published->Variant)
      Variants.insert(I.Published);
  for (size_t Next = 0; Next != Variants.size(); ++Next) {
    for (const Decision &D : Variants[Next]->Decisions) {
      if (D.isReturned() && D.callsVariant())
        Variants.insert(D.Target);
      else if (D.isReturned() && D.Action == Decision::Place)
        Targets.stacked(*D.Site->Callee).IsExposed = true;
    }
  }
}

/// An entry that passes on what \p Offered has a use for.
static Function &defineForwardingEntry(const Instance &Offered,
                                       Function &Callee, Publication &P) {
  Function &F = *Offered.Source->F;
  Function &Entry =
      *declareCopy(F, ".entry", /*TakesSlot=*/true, RoomParameters::End);
  IRBuilder<> Builder(BasicBlock::Create(F.getContext(), "", &Entry));
  SmallVector<Value *> Args(make_pointer_range(Entry.args()));
  Value *Slot = Args.pop_back_val();
  Value *End = Args.pop_back_val();
  if (Offered.TakesRoom) {
    Room Lent =
        Room::behind(Builder, *Slot, awaitBytes(*F.getParent(), P.Bytes), *End,
                     *Builder.CreateIsNotNull(End));
    Args.append({Lent.Top, Lent.End});
  }
  if (Offered.TakesSlot)
    Args.push_back(Slot);
  returnCall(Entry.front(), &Callee, Callee, Args);
  copySubprogram(Entry, F);
  keepOutOfLine(Entry);
  return Entry;
}

/// The linker may replace a weak \p F and keep the symbol for its bound. So
/// that leads to whichever function has won.
static Function &defineDispatch(Function &F, uint64_t Bound) {
  assert(Bound && F.isInterposable() && "the symbol can name the entry itself");
  Function &Dispatch =
      *declareCopy(F, ".dispatch", /*TakesSlot=*/true, RoomParameters::End);
  Dispatch.setSplittedCoroutine();
  Dispatch.setLinkage(GlobalValue::InternalLinkage);
  SmallVector<Value *> Params(make_pointer_range(Dispatch.args()));
  CallInst &Ordinary =
      returnCall(*BasicBlock::Create(F.getContext(), "", &Dispatch), &F, F,
                 ArrayRef(Params).drop_back(2));
  auto [Twin, Entry] =
      forkForBound(Ordinary, alignTo(Bound, stackAlignment(*F.getParent())));
  replaceCall(*Twin, {Dispatch.getFunctionType(), Entry},
              ArrayRef(Params).take_back(2));
  return Dispatch;
}

/// A variant that lends its room to one coroutine in its slot, as a thunk does,
/// is done with it when that is.
static RoomUse roomUseOf(const Instance &Variant) {
  if (!Variant.TakesRoom)
    return RoomUse::None;
  auto IsOther = [&](const Decision &D) {
    return D.Borrows ? D.Action != Decision::Place : Variant.contains(D);
  };
  return count_if(Variant.Decisions,
                  [](const Decision &D) { return D.Borrows; }) == 1 &&
                 none_of(Variant.Decisions, IsOther)
             ? RoomUse::UntilDone
             : RoomUse::Unknown;
}

static void copyReach(GlobalValue &To, const Function &From) {
  To.setVisibility(From.getVisibility());
  To.setDLLStorageClass(From.getDLLStorageClass());
  To.setDSOLocal(From.isDSOLocal());
}

/// Tells the report of a function that unseen callers may reach, and that the
/// plan keeps off the frame stack.
static void recordIfLeftOut(const Instance &I) {
  Function &F = *I.Source->F;
  const std::optional<Mark> &Info = I.Source->Published;
  if (!I.Variant && Info && Info->Id &&
      !(I.Published && isPublishedForStack(I)) &&
      (!F.isDiscardableIfUnused() || F.hasAddressTaken()))
    Record("Published").number("Id", Info->Id).write(F);
}

void startPublishing(const Plan &Instances, CalleeFactory &Targets,
                     SlotTable &State, Stacker &Stack) {
  exposeForwarded(Instances, Targets);
  auto Endless = findEndlessBounds(Instances);
  for (const Instance &I : Instances) {
    recordIfLeftOut(I);
    if (!I.Published)
      continue;
    Function &F = *I.Source->F;
    assert(!F.isDeclarationForLinker() && "another unit publishes this");
    const Instance &Offered = *I.Published;
    Publication &P = Stack.Publications.emplace_back();
    P.Info = *I.Source->Published;
    P.ForStack = isPublishedForStack(I);
    if (const Mark *Call = Endless.lookup(&I))
      P.Endless = *Call;

    Function *Entry = nullptr;
    if (F.isPresplitCoroutine()) {
      P.Callee = Targets.ramp(F).second;
      P.Room = Offered.TakesRoom ? RoomUse::UntilDone : RoomUse::None;
      Targets.stacked(F).IsExposed = true;
      // A program that only makes bounded calls need not link an allocator.
      Targets.stacked(F).SharesEntry = !P.Info.Bound;
      Entry = &Targets.entry(F);
    } else {
      auto [Callee, Record] = Offered.Variant
                                  ? Targets.variant(Offered)
                                  : CalleeFactory::Target(&F, nullptr);
      P.Callee = Record;
      P.Room = roomUseOf(Offered);
      if (!F.isVarArg()) {
        Entry = &defineForwardingEntry(Offered, *Callee, P);
        State.Added.emplace_back(Entry);
      }
    }
    if (!Entry)
      continue;
    P.Ordinary = &F;
    P.Entry = Entry;
    P.ForBound = P.Info.Bound && P.Info.Indirect;
    if (!P.Info.Bound || I.Source->IsThunk ||
        (F.isDiscardableIfUnused() && hasDefinition(F)))
      continue;
    if (F.isInterposable() && canHaveDescriptor(F)) {
      Entry = &defineDispatch(F, P.Info.Bound);
      P.ForBound = true;
    }
    copyReach(*GlobalAlias::create(F.getLinkage(), boundSymbol(F, P.Info.Bound),
                                   Entry),
              F);
  }
}

FunctionCallee boundEntry(Function &F, uint64_t Bound) {
  assert(Bound && "only a bound has a symbol");
  FunctionType *Type = entryType(*F.getFunctionType());
  std::string Symbol = boundSymbol(F, Bound);
  if (GlobalValue *Known = F.getParent()->getNamedValue(Symbol))
    return {Type, Known};
  Function *Entry = Function::Create(
      Type,
      F.hasExternalWeakLinkage() ? GlobalValue::ExternalWeakLinkage
                                 : GlobalValue::ExternalLinkage,
      F.getAddressSpace(), Symbol, F.getParent());
  Entry->setCallingConv(F.getCallingConv());
  Entry->setAttributes(withoutOwnMemory(
      F.getAttributes().removeFnAttributes(F.getContext()), F.getContext()));
  copyReach(*Entry, F);
  return Entry;
}

/// A forwarder may start no coroutine, and its caller may have no `check`. So
/// its entry clears the words that say what the slot holds.
static void clearSlot(Function &Entry, const Extent &Needs, RoomUse Room) {
  IRBuilder<> Builder(&*Entry.getEntryBlock().getFirstNonPHIOrDbgOrAlloca());
  Constant *Null = Constant::getNullValue(Builder.getPtrTy());
  if (Room == RoomUse::UntilDone)
    Builder.CreateStore(Null, ownSlot(Entry));
  for (uint64_t Frame : Needs.Frames)
    Builder.CreateStore(Null, destroyWord(Builder, ownSlot(Entry), Frame));
}

/// Lets \p Entry take a slot that is less aligned than its frame.
static void alignSlot(Function &Entry, Align Alignment) {
  assert(Alignment > stackAlignment(*Entry.getParent()) &&
         "each slot is aligned that far");
  Argument *Slot = ownSlot(Entry);
  // What the optimiser has learnt holds for the address of the frame.
  Entry.setAttributes(Entry.getAttributes().removeParamAttributes(
      Entry.getContext(), Slot->getArgNo()));
  SmallVector<Use *> Uses(make_pointer_range(Slot->uses()));
  IRBuilder<> Builder(&*Entry.getEntryBlock().getFirstNonPHIOrDbgOrAlloca());
  Value *Frame = alignUp(Builder, *Slot, Alignment);
  for (Use *U : Uses)
    U->set(Frame);
}

void finishPublishing(const Publication &P, const Stacker &Stack,
                      Reporter &Report, const Module &M) {
  std::optional<Extent> Needs = P.Callee ? P.Callee->extent() : Extent();
  if (!Needs)
    return;
  Align Given = stackAlignment(M);
  uint64_t Padding = std::max(Needs->Alignment, Given).value() - Given.value();
  uint64_t Bytes = Needs->Size + Padding;
  if (P.Info.Bound && Bytes > P.Info.Bound)
    return Report.overBound(M.getContext(), P.Info, Bytes,
                            P.Endless ? &*P.Endless : nullptr);
  if (!P.Entry)
    return;
  auto &Entry = cast<Function>(*P.Entry);
  Descriptor Says;
  Says.Bytes = std::min<uint64_t>(alignTo(Bytes, Given), NeverFits);
  // A call with a bound finds no signature of another allocator's.
  bool HidesBound =
      P.ForBound &&
      (Stack.Memory.signature() & ~(ForStackFlag | PoisonsFlag)) != SignatureV1;
  bool ForStack = P.ForStack && !HidesBound && Says.Bytes != NeverFits &&
                  Needs->Size <= awaitedLimit(P.Info, P.Callee);
  if (ForStack)
    Says.Signature = Stack.Memory.signature();
  Says.Room = P.Room;
  // Only a frame that starts the slot shows when it is done.
  if (P.Room == RoomUse::UntilDone && (Padding || !Bytes))
    Says.Room = RoomUse::Unknown;
  settleBytes(P.Bytes, alignTo(Needs->Size, Given));
  if (P.Callee && !P.Callee->IsRamp)
    clearSlot(Entry, *Needs, Says.Room);
  if (Padding)
    alignSlot(Entry, Needs->Alignment);

  auto *F = dyn_cast_if_present<Function>(static_cast<Value *>(P.Ordinary));
  if (!F)
    return;
  if (P.Info.Id && P.ForStack)
    Record("Published")
        .number("Id", P.Info.Id)
        .number("Bytes", Needs->Size)
        .flag("OverLimit", Needs->Size > awaitedLimit(P.Info, P.Callee))
        .flag("FrameStack", ForStack && canHaveDescriptor(*F))
        .flag("Bound", P.Info.Bound)
        .flag("UsesRoom", Says.Room != RoomUse::None)
        .write(*F);
  if (!ForStack && !P.ForBound)
    return;
  if (!canHaveDescriptor(*F)) {
    if (P.ForBound)
      Report.unpublished(M.getContext(), P.Info,
                         "with this target and these flags it can have no "
                         "descriptor");
    return;
  }
  // No caller can look, and LLVM may have changed the calling convention.
  if (F->hasLocalLinkage() && !F->hasAddressTaken())
    return;
  // The entry would move a frame that it aligns away from its allocation.
  if (P.Callee && P.Callee->IsRamp && !Padding)
    if (Value *Allocation = Stack.of(*P.Callee->Occupant).Allocation)
      shareEntry(cast<CallBase>(*Allocation), Entry);
  attachDescriptor(*F, Entry, Says);
}

} // namespace must_elide
