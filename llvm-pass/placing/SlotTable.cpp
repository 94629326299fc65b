//===- SlotTable.cpp - What is left to do once frame sizes are known ------===//

#include "llvm-pass/placing/SlotTable.h"
#include "llvm-pass/placing/Pins.h"
#include "llvm-pass/stacking/Descriptor.h"
#include "llvm-pass/support/Calls.h"
#include "llvm-pass/support/Functions.h"
#include "llvm-pass/support/Placeholders.h"
#include "llvm/ADT/SetVector.h"
#include "llvm/IR/Instructions.h"

using namespace llvm;

namespace must_elide {

std::optional<Extent> PlacedCallee::extent() const {
  if (!OnCycle)
    return Needs;
  Extent All;
  SmallSetVector<const PlacedCallee *, 4> Members;
  Members.insert(this);
  for (size_t Next = 0; Next != Members.size(); ++Next) {
    const PlacedCallee *Member = Members[Next];
    Members.insert(Member->HandsOn.begin(), Member->HandsOn.end());
    if (!Member->Needs)
      return std::nullopt;
    All.Size = std::max(All.Size, Member->Needs->Size);
    All.Alignment = std::max(All.Alignment, Member->Needs->Alignment);
  }
  if (All.Size)
    All.Frames = {0};
  return All;
}

uint64_t awaitedLimit(const Mark &Info, const PlacedCallee *Callee) {
  bool IsBounded = Info.Bound || (Callee && Callee->ForwardsBound);
  return IsBounded ? NeverFits - 1 : Info.Options.AwaitedLimit;
}

void noteForwardedBounds(SlotTable &State) {
  DenseMap<PlacedCallee *, SmallVector<PlacedCallee *, 1>> Forwarders;
  SmallVector<PlacedCallee *> Worklist;
  for (const Slot &S : State.Slots) {
    if (S.ForwardedBy && S.Site.Bound)
      Worklist.push_back(S.ForwardedBy);
    else if (S.ForwardedBy)
      Forwarders[S.Callee].push_back(S.ForwardedBy);
  }
  while (!Worklist.empty())
    if (PlacedCallee *Variant = Worklist.pop_back_val();
        !std::exchange(Variant->ForwardsBound, true))
      append_range(Worklist, Forwarders.lookup(Variant));
}

Coroutine &SlotTable::claim(Function &F) {
  assert(F.isPresplitCoroutine() && "only a coroutine has a frame");
  Coroutine *C = Waiting.unsplit(F);
  if (!C) {
    C = &Coroutines.emplace_back();
    C->Symbol = C->Subject.Callee = F.getName();
    C->Number = Coroutines.size();
    Waiting.add(F, {Task::Split, nullptr, C});
  }
  return *C;
}

std::optional<unsigned> pendingSlot(const Instruction &I) {
  const auto *Call = dyn_cast<CallBase>(&I);
  if (!Call || !Call->hasOperandBundles())
    return std::nullopt;
  std::optional<OperandBundleUse> Bundle = Call->getOperandBundle(BundleTag);
  // That of an unbuilt ramp holds its parameters instead.
  if (!Bundle || !isa<ConstantInt>(Bundle->Inputs.front()))
    return std::nullopt;
  return cast<ConstantInt>(Bundle->Inputs.front())->getZExtValue();
}

static constexpr StringLiteral FrameName = "frame";

Value *askForFrame(IRBuilderBase &Builder, Value &Slot, unsigned Id) {
  FunctionCallee Frame = declarePlaceholder(
      *Builder.GetInsertBlock()->getModule(), FrameName, Slot.getType(),
      {Slot.getType(), Builder.getInt32Ty()});
  return Builder.CreateCall(Frame, {&Slot, Builder.getInt32(Id)});
}

std::optional<unsigned> askedSlot(const Instruction &I) {
  if (!isPlaceholderCall(I, FrameName))
    return std::nullopt;
  return cast<ConstantInt>(I.getOperand(1))->getZExtValue();
}

Value *alignUp(IRBuilderBase &Builder, Value &Storage, Align Alignment) {
  Type *Integer = Builder.GetInsertBlock()->getDataLayout().getIntPtrType(
      Storage.getType());
  Value *Padding = Builder.CreateAnd(
      Builder.CreateNeg(Builder.CreatePtrToInt(&Storage, Integer)),
      Alignment.value() - 1);
  return Builder.CreateInBoundsPtrAdd(&Storage, Padding);
}

CallBase *redirect(CallBase &Call, FunctionCallee Callee, Value *Slot,
                   ArrayRef<Value *> Bundle) {
  return replaceCall(Call, Callee, ArrayRef(&Slot, Slot ? 1 : 0), Bundle);
}

Function *declareCopy(Function &Model, StringRef Suffix, bool TakesSlot,
                      RoomParameters Room) {
  SmallVector<StringRef, 3> Added;
  if (Room == RoomParameters::TopAndEnd)
    Added.push_back("top");
  if (Room != RoomParameters::None)
    Added.push_back("end");
  if (TakesSlot)
    Added.push_back("slot");
  SmallVector<Type *> Params(Model.getFunctionType()->params());
  Params.append(Added.size(), PointerType::getUnqual(Model.getContext()));
  Function *Copy = declareHidden(
      FunctionType::get(Model.getReturnType(), Params, Model.isVarArg()),
      Model.getName() + Suffix, Model);
  unpin(*Copy);
  Copy->setAttributes(
      withoutOwnMemory(Copy->getAttributes(), Model.getContext()));
  for (auto [Param, Name] :
       zip(drop_begin(Copy->args(), Model.arg_size()), Added))
    Param.setName(Name);
  return Copy;
}

} // namespace must_elide
