//===- Publishing.cpp - Entries for callers that cannot see ---------------===//

#include "llvm-pass/placing/Publishing.h"
#include "llvm-pass/planning/Rooms.h"
#include "llvm-pass/stacking/Segments.h"
#include "llvm-pass/support/Calls.h"
#include "llvm-pass/support/CoroIntrinsics.h"
#include "llvm-pass/support/Functions.h"
#include "llvm/ADT/SetVector.h"
#include "llvm/IR/DebugInfoMetadata.h"
#include "llvm/IR/InstIterator.h"
#include "llvm/IR/Module.h"
#include "llvm/TargetParser/Triple.h"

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
      // A program that only makes bounded calls need not link an allocator.
      Targets.placed(F).SharesEntry = !P.Info.Bound;
      Entry = IsOffered ? &Targets.entry(F) : nullptr;
    } else {
      auto [Callee, Record] = Offered.Variant
                                  ? Targets.variant(Offered)
                                  : CalleeFactory::Target(&F, nullptr);
      P.Callee = Record;
      P.Room = Offered.TakesRoom ? RoomUse::Unknown : RoomUse::None;
      if (IsOffered && !F.isVarArg()) {
        Entry = &defineForwardingEntry(Offered, *Callee, P);
        State.Added.emplace_back(Entry);
      }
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

/// Has \p Entry allocate through a function that preserves the registers, so
/// that it need not save any. An invoke's handler could not rely on those.
static void preserveRegisters(Function &Entry) {
  Module &M = *Entry.getParent();
  Triple Target(M.getTargetTriple());
  if (Target.getArch() != Triple::x86_64 && !Target.isAArch64())
    return;
  for (Instruction &I : instructions(Entry)) {
    if (!isa<CallInst>(I) || calleeName(I) != "_Znwm")
      continue;
    auto &Call = cast<CallInst>(I);
    Function &New = *Call.getCalledFunction();
    Call.setCalledFunction(&getOrDefineHelper(
        M, "new", New.getReturnType(), New.getFunctionType()->params(),
        [&](Function &F) {
          F.setCallingConv(CallingConv::PreserveMost);
          F.addFnAttr(Attribute::NoInline);
          returnCall(*BasicBlock::Create(M.getContext(), "", &F), &New, New,
                     F.getArg(0));
        }));
    Call.setCallingConv(CallingConv::PreserveMost);
    Call.setAttributes({});
    Call.addFnAttr(Attribute::Cold);
  }
}

/// Leaves of the ordinary ramp \p F just a jump to \p Entry, unless stock
/// CoroElide may still want it at link time.
static void shareEntry(Function &F, Function &Entry, RoomUse Room) {
  if (!findIntrinsics(F, Intrinsic::coro_id).empty() ||
      any_of(F, [](BasicBlock &BB) { return BB.hasAddressTaken(); }))
    return;
  for (BasicBlock &BB : F)
    BB.dropAllReferences();
  while (!F.empty())
    F.back().eraseFromParent();
  F.setPersonalityFn(nullptr);
  preserveRegisters(Entry);

  SmallVector<Value *> Args(make_pointer_range(F.args()));
  Constant *Null = Constant::getNullValue(ownSlot(Entry)->getType());
  Args.append(
      {Room == RoomUse::None ? PoisonValue::get(Null->getType()) : Null, Null});
  CallInst &Jump = returnCall(*BasicBlock::Create(F.getContext(), "", &F),
                              &Entry, Entry, Args);
  Jump.setTailCall(none_of(F.args(), [](const Argument &Parameter) {
    return Parameter.hasPassPointeeByValueCopyAttr();
  }));
  Jump.setIsNoInline();
  if (DISubprogram *Scope = F.getSubprogram())
    Jump.setDebugLoc(
        DILocation::get(F.getContext(), Scope->getLine(), 0, Scope));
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
  if (!F || !(Says.ForStack || P.Info.Bound) || !supportsDescriptors(*F) ||
      F->hasPrefixData())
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
  if (C.StackBytes && C.Ramp->Needs)
    settleBytes(C.StackBytes, bytesOnStack(M, *C.Ramp->Needs, C.StackLimit));
}

} // namespace must_elide
