//===- Publishing.cpp - Entries for callers that cannot see ---------------===//

#include "llvm-pass/placing/Publishing.h"
#include "llvm-pass/planning/Rooms.h"
#include "llvm-pass/stacking/Segments.h"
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

/// An entry that passes on what \p Offered has a use for.
static Function &defineForwardingEntry(const Instance &Offered,
                                       Function &Callee, SlotTable &State) {
  Function &F = *Offered.Source->F;
  Function &Entry =
      *declareCopy(F, ".entry", /*TakesSlot=*/true, /*TakesRoom=*/true);
  SmallVector<Value *> Args(make_pointer_range(Entry.args()));
  Value *Slot = Args.pop_back_val();
  if (!Offered.TakesRoom)
    Args.truncate(F.arg_size());
  if (Offered.TakesSlot)
    Args.push_back(Slot);
  defineAsCall(Entry, Callee, Args);
  copySubprogram(Entry, F);
  State.Added.emplace_back(&Entry);
  return Entry;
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
    // An inline function that is only called by name has its bound checked.
    bool IsOffered = !F.isDiscardableIfUnused() || F.hasAddressTaken();

    Function *Entry = nullptr;
    if (F.isPresplitCoroutine()) {
      P.Callee = Targets.ramp(F).second;
      P.Room = Offered.TakesRoom ? RoomUse::UntilDone : RoomUse::None;
      Targets.placed(F).IsExposed |= IsOffered;
      Entry = IsOffered ? &Targets.entry(F) : nullptr;
    } else {
      auto [Callee, Record] = Offered.Variant
                                  ? Targets.variant(Offered)
                                  : CalleeFactory::Target(&F, nullptr);
      P.Callee = Record;
      P.Room = Offered.TakesRoom ? RoomUse::Unknown : RoomUse::None;
      if (IsOffered && !F.isVarArg())
        Entry = &defineForwardingEntry(Offered, *Callee, State);
    }
    if (!Entry)
      continue;
    P.Ordinary = &F;
    P.Entry = Entry;
    if (P.Info.Bound && !F.isDiscardableIfUnused() && !I.Source->IsThunk)
      copyReach(*GlobalAlias::create(F.getLinkage(),
                                     boundSymbol(F, P.Info.Bound), Entry),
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
  Says.Room = P.Room == RoomUse::UntilDone && !Bytes ? RoomUse::None : P.Room;
  Says.ForStack =
      P.ForStack &&
      bytesOnStack(M, *Needs, P.Info.Options.AwaitedLimit) != NeverFits;
  auto *F = dyn_cast_if_present<Function>(static_cast<Value *>(P.Ordinary));
  if (F && (Says.ForStack || P.Info.Bound) && supportsDescriptors(*F) &&
      !F->hasPrefixData())
    attachDescriptor(*F, Entry, Says);
}

GlobalVariable &declareStackBytes(Module &M, Coroutine &C, uint64_t Limit) {
  C.StackLimit = Limit;
  if (!C.StackBytes) {
    auto *Bytes = new GlobalVariable(
        M, Type::getInt32Ty(M.getContext()), /*isConstant=*/true,
        GlobalValue::ExternalLinkage, nullptr, C.Symbol + ".bytes");
    Bytes->setAlignment(Align(4));
    C.StackBytes = Bytes;
  }
  return cast<GlobalVariable>(*C.StackBytes);
}

void defineStackBytes(const Coroutine &C) {
  if (!C.StackBytes)
    return;
  auto &Bytes = cast<GlobalVariable>(*C.StackBytes);
  Bytes.setInitializer(ConstantInt::get(
      Bytes.getValueType(),
      bytesOnStack(*Bytes.getParent(), *C.Ramp->Needs, C.StackLimit)));
  Bytes.setLinkage(GlobalValue::PrivateLinkage);
}

} // namespace must_elide
