//===- Publishing.cpp - Entries for callers that cannot see ---------------===//

#include "llvm-pass/placing/Publishing.h"
#include "llvm-pass/placing/SharedEntry.h"
#include "llvm-pass/planning/Rooms.h"
#include "llvm-pass/stacking/UnseenCalls.h"
#include "llvm-pass/support/Calls.h"
#include "llvm-pass/support/Functions.h"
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
        Targets.placed(*D.Site->Callee).IsExposed = true;
    }
  }
}

/// Stands for a number of bytes. A constant, unlike a load, is never kept in a
/// frame, and of the address of a weak byte the optimiser assumes nothing.
static Constant &awaitBytes(Module &M, WeakVH &StandIn) {
  if (!StandIn)
    StandIn = new GlobalVariable(M, Type::getInt8Ty(M.getContext()),
                                 /*isConstant=*/true,
                                 GlobalValue::ExternalWeakLinkage, nullptr,
                                 "must_elide.placeholder.bytes");
  return *ConstantExpr::getPtrToInt(
      cast<Constant>(StandIn), M.getDataLayout().getIntPtrType(M.getContext()));
}

static void settleBytes(Value *StandIn, uint64_t Bytes) {
  auto *Global = cast_if_present<GlobalVariable>(StandIn);
  if (!Global)
    return;
  Type *Integer = Global->getDataLayout().getIntPtrType(Global->getType());
  Global->replaceAllUsesWith(ConstantExpr::getIntToPtr(
      ConstantInt::get(Integer, Bytes), Global->getType()));
  Global->eraseFromParent();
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
        Room::behind(Builder, *Slot, awaitBytes(*F.getParent(), P.Bytes), *End);
    Args.append({Lent.Top, Lent.End});
  }
  if (Offered.TakesSlot)
    Args.push_back(Slot);
  returnCall(Entry.front(), &Callee, Callee, Args);
  copySubprogram(Entry, F);
  keepEntryApart(Entry);
  return Entry;
}

/// The linker may replace a weak \p F and keep the symbol for its bound. So
/// that leads to whichever function has won.
static Function &defineDispatch(Function &F, uint64_t Bound) {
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

static void copyReach(GlobalValue &To, const Function &From) {
  To.setVisibility(From.getVisibility());
  To.setDLLStorageClass(From.getDLLStorageClass());
  To.setDSOLocal(From.isDSOLocal());
}

void startPublishing(const Plan &Instances, CalleeFactory &Targets,
                     SlotTable &State) {
  exposeForwarded(Instances, Targets);
  for (const Instance &I : Instances) {
    if (!I.Published)
      continue;
    Function &F = *I.Source->F;
    const Instance &Offered = *I.Published;
    Publication &P = State.Publications.emplace_back();
    P.Info = *I.Source->Published;
    P.ForStack = isPublishedForStack(I);

    Function *Entry = nullptr;
    if (F.isPresplitCoroutine()) {
      P.Callee = Targets.ramp(F).second;
      P.Room = Offered.TakesRoom ? RoomUse::UntilDone : RoomUse::None;
      Targets.placed(F).IsExposed = true;
      // A program that only makes bounded calls need not link an allocator.
      Targets.placed(F).SharesEntry = !P.Info.Bound;
      Entry = &Targets.entry(F);
    } else {
      auto [Callee, Record] = Offered.Variant
                                  ? Targets.variant(Offered)
                                  : CalleeFactory::Target(&F, nullptr);
      P.Callee = Record;
      P.Room = Offered.TakesRoom ? RoomUse::Unknown : RoomUse::None;
      if (!F.isVarArg()) {
        Entry = &defineForwardingEntry(Offered, *Callee, P);
        State.Added.emplace_back(Entry);
      }
    }
    if (!Entry)
      continue;
    P.Ordinary = &F;
    P.Entry = Entry;
    if (!P.Info.Bound || F.isDiscardableIfUnused() || I.Source->IsThunk)
      continue;
    if (F.isInterposable() && canHaveDescriptor(F))
      Entry = &defineDispatch(F, P.Info.Bound);
    copyReach(*GlobalAlias::create(F.getLinkage(), boundSymbol(F, P.Info.Bound),
                                   Entry),
              F);
  }
}

FunctionCallee boundEntry(Function &F, uint64_t Bound) {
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
  Entry->setAttributes(F.getAttributes().removeFnAttributes(F.getContext()));
  copyReach(*Entry, F);
  return Entry;
}

/// Lets \p Entry take a slot that is less aligned than its frame.
static void alignSlot(Function &Entry, Align Alignment) {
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

/// The bytes that a frame takes of a room, if it may.
static uint32_t bytesOnStack(const Module &M, const Extent &Needs,
                             uint64_t Limit) {
  Align Given = stackAlignment(M);
  return Needs.Alignment <= Given && Needs.Size <= Limit
             ? std::min<uint64_t>(alignTo(Needs.Size, Given), NeverFits)
             : NeverFits;
}

void finishPublishing(const Publication &P, Reporter &Report, const Module &M) {
  std::optional<Extent> Needs = P.Callee ? P.Callee->extent() : Extent();
  if (!Needs)
    return;
  Align Given = stackAlignment(M);
  uint64_t Padding = std::max(Needs->Alignment, Given).value() - Given.value();
  uint64_t Bytes = Needs->Size + Padding;
  if (P.Info.Bound && Bytes > P.Info.Bound)
    return Report.overBound(M.getContext(), P.Info, Bytes);
  if (!P.Entry)
    return;
  auto &Entry = cast<Function>(*P.Entry);
  if (Padding)
    alignSlot(Entry, Needs->Alignment);

  Descriptor Says;
  Says.Bytes = std::min<uint64_t>(alignTo(Bytes, Given), NeverFits);
  settleBytes(P.Bytes, Says.Bytes);
  Says.Room = P.Room == RoomUse::UntilDone && !Bytes ? RoomUse::None : P.Room;
  Says.ForStack =
      P.ForStack &&
      bytesOnStack(M, *Needs, P.Info.Options.AwaitedLimit) != NeverFits;
  auto *F = dyn_cast_if_present<Function>(static_cast<Value *>(P.Ordinary));
  // A bound alone is found by its symbol, if the call is direct.
  if (!F || !canHaveDescriptor(*F) ||
      !(Says.ForStack ||
        (P.Info.Bound && (P.Info.Indirect || F->isInterposable()))))
    return;
  if (P.Callee && P.Callee->IsRamp && P.Callee->Occupant->SharesEntry)
    shareEntry(*F, Entry, P.Room);
  attachDescriptor(*F, Entry, Says);
}

Constant &declareStackBytes(Module &M, Coroutine &C, uint64_t Limit) {
  C.StackLimit = Limit;
  return awaitBytes(M, C.StackBytes);
}

void defineStackBytes(const Module &M, const Coroutine &C) {
  if (!C.StackBytes || !C.Ramp->Needs)
    return;
  // The ordinary call to a coroutine that has no frame allocates nothing.
  uint32_t Bytes = bytesOnStack(M, *C.Ramp->Needs, C.StackLimit);
  settleBytes(C.StackBytes, Bytes ? Bytes : NeverFits);
}

} // namespace must_elide
