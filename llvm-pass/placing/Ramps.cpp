//===- Ramps.cpp - Starting a coroutine in a slot -------------------------===//

#include "llvm-pass/placing/Ramps.h"
#include "llvm-pass/placing/Boundaries.h"
#include "llvm-pass/placing/Pins.h"
#include "llvm-pass/placing/SharedEntry.h"
#include "llvm-pass/stacking/Lender.h"
#include "llvm-pass/support/Calls.h"
#include "llvm-pass/support/CoroIntrinsics.h"
#include "llvm-pass/support/Functions.h"
#include "llvm-pass/support/Placeholders.h"
#include "llvm/IR/IRBuilder.h"
#include "llvm/IR/InstIterator.h"
#include "llvm/IR/Module.h"
#include "llvm/Transforms/Utils/Local.h"

using namespace llvm;

namespace must_elide {

static FunctionCallee declareGuard(Module &M) {
  Type *Bool = Type::getInt1Ty(M.getContext());
  return declarePlaceholder(M, "allocated", Bool, Bool);
}

Function *declareRamp(Function &Source, StringRef Suffix, RoomParameters Room) {
  Function *Ramp = declareCopy(Source, Suffix, /*TakesSlot=*/true, Room);
  Ramp->setSplittedCoroutine();
  SmallVector<Value *> Params(make_pointer_range(Ramp->args()));
  returnCall(*BasicBlock::Create(Source.getContext(), "", Ramp), &Source,
             Source, ArrayRef(Params).take_front(Source.arg_size()),
             ArrayRef(Params).drop_front(Source.arg_size()));
  pin(*Ramp);
  return Ramp;
}

Function &sourceOfRamp(Function &Ramp) {
  for (Instruction &I : instructions(Ramp))
    if (auto *Call = dyn_cast<CallBase>(&I))
      if (Call->getOperandBundle(BundleTag))
        return *Call->getCalledFunction();
  llvm_unreachable("an unbuilt ramp calls its source");
}

static void replace(CallBase &Intrinsic, Value *By) {
  Intrinsic.replaceAllUsesWith(By);
  Intrinsic.eraseFromParent();
}

void foldConstantBranches(Function &F) {
  for (BasicBlock &BB : F)
    SimplifyInstructionsInBlock(&BB);
  removeUnreachableBlocks(F);
}

/// The room that \p Ramp is lent by its parameters from \p First on.
static Room lentRoom(Function &Ramp, unsigned First, const Extent &Frame) {
  switch (static_cast<RoomParameters>(ownSlot(Ramp)->getArgNo() - First)) {
  case RoomParameters::None:
    return Room::none(Ramp.getContext());
  case RoomParameters::End: {
    IRBuilder<> Builder(&*Ramp.getEntryBlock().getFirstNonPHIOrDbgOrAlloca());
    uint64_t Bytes = alignTo(Frame.Size, stackAlignment(*Ramp.getParent()));
    Value &End = *Ramp.getArg(First);
    return Room::behind(Builder, *ownSlot(Ramp), *Builder.getInt64(Bytes), End,
                        *saysRoom(Builder, End));
  }
  case RoomParameters::TopAndEnd:
    return {Ramp.getArg(First), Ramp.getArg(First + 1)};
  }
  llvm_unreachable("a ramp has no other parameters");
}

/// Makes \p Entry leave its slot to be released if \p End says so.
static void takeAllocatedSlots(Function &Entry, Value &End,
                               CallBase &Allocation,
                               const CoroProtocol &Protocol) {
  IRBuilder<> Builder(&*Entry.getEntryBlock().getFirstNonPHIOrDbgOrAlloca());
  Value *Allocates = saysAllocated(Builder, End);
  for (CallBase *Alloc : Protocol.Allocs)
    replace(*Alloc, Allocates);
  for (CallBase *Free : Protocol.Frees)
    replace(*Free, IRBuilder<>(Free).CreateSelect(
                       Allocates, Free->getArgOperand(1),
                       Constant::getNullValue(Free->getType())));
  replace(*Protocol.Begin, ownSlot(Entry));
  auto *Invoke = dyn_cast<InvokeInst>(&Allocation);
  replace(Invoke ? *changeToCall(Invoke) : Allocation, ownSlot(Entry));

  Function *Destroy = Protocol.part(CoroProtocol::Destroy);
  Function *Cleanup = Protocol.part(CoroProtocol::Cleanup);
  for (Instruction &I : instructions(Entry))
    if (Cleanup && !isa<CallBase>(I))
      I.replaceUsesOfWith(Cleanup, Destroy);
}

/// TypeSanitizer remembers the types of whatever frame was there before.
static void forgetTypes(Function &Ramp, const Extent &Frame) {
  Attribute::AttrKind Sanitizer =
      Attribute::getAttrKindFromName("sanitize_type");
  if (Sanitizer == Attribute::None || !Ramp.hasFnAttribute(Sanitizer))
    return;
  IRBuilder<> Builder(&*Ramp.getEntryBlock().getFirstNonPHIOrDbgOrAlloca());
  Builder.CreateMemSet(ownSlot(Ramp), Builder.getInt8(0), Frame.Size,
                       MaybeAlign(),
                       /*isVolatile=*/true);
}

void buildRamp(Function &Ramp, const PlacedCallee &Info,
               const StackedCoroutine &OnStack) {
  Function &Source = sourceOfRamp(Ramp);
  assert(Info.IsRamp && Info.Occupant && Info.Needs &&
         !Source.isPresplitCoroutine() && "its coroutine is not split yet");
  Ramp.deleteBody();
  unpin(Ramp);
  ValueToValueMapTy Map;
  copyBody(Ramp, Source, Map);

  // CoroSplit puts the frame of a coroutine that never suspends on the stack of
  // its ramp, and leaves no coro.begin.
  CoroProtocol Protocol = CoroProtocol::find(Ramp, Source);
  assert((Protocol.Begin || !Info.Needs->Size) &&
         "a frame has a size, but no coro.begin to give a slot");
  if (OnStack.TakesRoom)
    resolveRoom(Ramp, lentRoom(Ramp, Source.arg_size(), *Info.Needs));
  bool IsEntry = Ramp.getFunctionType() == entryType(*Source.getFunctionType());
  if (IsEntry)
    keepOutOfLine(Ramp);
  if (Value *Allocation = OnStack.Allocation;
      Allocation && Protocol.Begin && IsEntry) {
    takeAllocatedSlots(Ramp, *Ramp.getArg(Source.arg_size()),
                       cast<CallBase>(*Map[Allocation]), Protocol);
  } else if (Protocol.Begin) {
    for (CallBase *Alloc : Protocol.Allocs)
      replace(*Alloc, ConstantInt::getFalse(Ramp.getContext()));
    for (CallBase *Free : Protocol.Frees)
      replace(*Free, Constant::getNullValue(Free->getType()));
    replace(*Protocol.Begin, ownSlot(Ramp));
  }
  if (Protocol.Begin)
    forgetTypes(Ramp, *Info.Needs);
  // A recursive call is the only one on the frame stack that can be inlined.
  if (OnStack.RecursiveBytes) {
    IRBuilder<> Builder(&*Ramp.getEntryBlock().getFirstNonPHIOrDbgOrAlloca());
    insertBoundary(Builder, *ownSlot(Ramp), Info.Needs->Size);
  }
  if (Protocol.Id && Protocol.Id->use_empty())
    Protocol.Id->eraseFromParent();
  foldConstantBranches(Ramp);
}

void guardReleases(Function &F, bool All) {
  assert(F.isPresplitCoroutine() && "it is too late to add to its frame");
  CoroProtocol Protocol = CoroProtocol::find(F);
  if (Protocol.Allocs.empty())
    return;
  SmallPtrSet<BasicBlock *, 32> Resumed = findResumedBlocks(F);
  for (CallBase *Free : Protocol.Frees) {
    if (!All && !Resumed.contains(Free->getParent()))
      continue;
    // This use of coro.alloc comes after a suspension, so CoroSplit keeps the
    // answer in the frame.
    IRBuilder<> Builder(Free->getNextNode());
    Value *Allocated = Builder.CreateCall(declareGuard(*F.getParent()),
                                          Protocol.Allocs.front());
    Value *Guarded = Builder.CreateSelect(
        Allocated, Free, Constant::getNullValue(Free->getType()));
    Free->replaceUsesWithIf(Guarded,
                            [&](Use &U) { return U.getUser() != Guarded; });
  }
}

void resolveReleaseGuards(Module &M, bool EverAllocated) {
  for (User *U : make_early_inc_range(declareGuard(M).getCallee()->users())) {
    auto &Guard = cast<CallBase>(*U);
    replace(Guard, EverAllocated ? Guard.getArgOperand(0)
                                 : ConstantInt::getFalse(M.getContext()));
  }
}

} // namespace must_elide
