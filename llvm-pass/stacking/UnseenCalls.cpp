//===- UnseenCalls.cpp - Calls whose callee is known at run time ----------===//

#include "llvm-pass/stacking/UnseenCalls.h"
#include "llvm-pass/stacking/FindEntry.h"
#include "llvm-pass/support/Calls.h"
#include "llvm-pass/support/Functions.h"
#include "llvm/IR/AttributeMask.h"
#include "llvm/IR/MDBuilder.h"
#include "llvm/IR/Module.h"
#include "llvm/Transforms/Utils/CallPromotionUtils.h"
#include "llvm/Transforms/Utils/Local.h"

using namespace llvm;

namespace must_elide {

namespace {
/// Two copies of a call, and a builder for the tests that choose between them.
class Fork : public IRBuilder<> {
public:
  explicit Fork(CallBase &Call);

  BasicBlock *createBlock(StringRef Name) {
    return BasicBlock::Create(Context, Name, Twin->getFunction(),
                              Twin->getParent());
  }
  /// Goes on only if \p Condition holds, and else makes the ordinary call.
  void require(Value *Condition);
  /// A call that unwinds to where the ordinary one does.
  Value *callLikeOrdinary(Function &Callee, ArrayRef<Value *> Args);

  CallBase &Ordinary;
  CallBase *Twin;
};
} // namespace

Fork::Fork(CallBase &Call) : IRBuilder(Call.getContext()), Ordinary(Call) {
  assert(!Call.getFunctionType()->isVarArg() &&
         "an entry takes more arguments after the last");
  BasicBlock *Head = Call.getParent();
  Twin = &versionCallSite(Call, Call.getCalledOperand(), nullptr);
  Value *Test = cast<BranchInst>(Head->getTerminator())->getCondition();
  Head->getTerminator()->eraseFromParent();
  RecursivelyDeleteTriviallyDeadInstructions(Test);
  SetInsertPoint(Head);
  SetCurrentDebugLocation(Call.getDebugLoc());
}

void Fork::require(Value *Condition) {
  BasicBlock *Passed = createBlock("");
  CreateCondBr(Condition, Passed, Ordinary.getParent(),
               MDBuilder(Context).createLikelyBranchWeights());
  SetInsertPoint(Passed);
}

Value *Fork::callLikeOrdinary(Function &Callee, ArrayRef<Value *> Args) {
  auto *Invoke = dyn_cast<InvokeInst>(&Ordinary);
  if (!Invoke || Callee.doesNotThrow())
    return CreateCall(&Callee, Args);
  for (PHINode &Phi : Invoke->getUnwindDest()->phis())
    Phi.addIncoming(Phi.getIncomingValueForBlock(Invoke->getParent()),
                    GetInsertBlock());
  BasicBlock *Next = createBlock("");
  Value *Result = CreateInvoke(&Callee, Next, Invoke->getUnwindDest(), Args);
  SetInsertPoint(Next);
  return Result;
}

/// The room of \p From if it has \p Bytes, and else the next segment. \p Use
/// gives the callee's RoomUse.
static Room findRoom(Fork &Builder, const Loan &From, Value &Bytes,
                     Function &Grow, function_ref<Value *()> Use,
                     bool IsRecursive) {
  Room Lent = From.Lent;
  BasicBlock *Here = Builder.GetInsertBlock();
  BasicBlock *Full = Builder.createBlock("full");
  BasicBlock *Found = Builder.createBlock("found");
  MDBuilder Weights(Builder.getContext());
  // A recursive callee with no frame gets the ordinary call.
  auto Holds = [&](Room Free) {
    return Free.holds(Builder, Bytes, /*MayBeZero=*/!IsRecursive);
  };
  Builder.CreateCondBr(Holds(Lent), Found, Full,
                       Weights.createBranchWeights(4, 1));

  Builder.SetInsertPoint(Full);
  Value *Link = From.toPassOn(Builder).End;
  if (!From.FirstLink)
    Builder.require(Builder.CreateIsNotNull(Link));
  BasicBlock *Grows = Builder.createBlock("grow");
  BasicBlock *Next = Builder.createBlock("next");
  Builder.CreateCondBr(Holds(Room::load(Builder, *Link)), Next, Grows,
                       Weights.createLikelyBranchWeights());
  Builder.SetInsertPoint(Grows);
  Value *Grown = Builder.callLikeOrdinary(Grow, {Link, &Bytes,
                                                 Builder.CreateIsNotNull(Use()),
                                                 Builder.getInt1(IsRecursive)});
  if (Grow.doesNotThrow())
    Builder.require(Grown);
  Builder.CreateBr(Next);
  Builder.SetInsertPoint(Next);
  Room Segment = Room::load(Builder, *Link);
  Builder.CreateBr(Found);

  Builder.SetInsertPoint(Found);
  auto Merge = [&](Value *IfHere, Value *IfNext) {
    PHINode *Phi = Builder.CreatePHI(IfHere->getType(), 2);
    Phi->addIncoming(IfHere, Here);
    Phi->addIncoming(IfNext, Next);
    return Phi;
  };
  return {Merge(Lent.Top, Segment.Top), Merge(Lent.End, Segment.End)};
}

void StackCalls::expand(CallBase &Call, const StackCallee &Callee,
                        const Loan &From, bool Quietly) {
  Fork Builder(Call);
  FunctionCallee Entry = Callee.Ramp;
  Value *Bytes = nullptr, *Use = Builder.getInt32(uint32_t(Callee.Use));
  if (Callee.Ramp) {
    Bytes = Callee.Bytes;
    Builder.require(Builder.CreateICmpNE(
        Bytes, ConstantInt::get(Bytes->getType(), NeverFits)));
    Call.removeFnAttr(Attribute::AlwaysInline);
    Call.setIsNoInline();
  } else {
    Value *Found =
        findEntry(Builder, *addressToSearch(*Call.getCalledOperand()),
                  Memory.signature());
    Builder.require(Builder.CreateIsNotNull(Found));
    Entry = {entryType(*Call.getFunctionType()), Found};
    Bytes = loadBytes(Builder, *Found);
    if (From.Rest)
      Use = loadRoomUse(Builder, *Found);
  }

  Room Free = findRoom(
      Builder, From, *Bytes, Memory.grow(Quietly),
      [&] {
        return Callee.Ramp ? Use : loadRoomUse(Builder, *Entry.getCallee());
      },
      Callee.Ramp != nullptr);
  Room Behind{Builder.CreatePtrAdd(Free.Top, Bytes), Free.End};
  if (Callee.Use == RoomUse::UntilDone)
    Builder.CreateAssumption(Builder.CreateIsNotNull(Free.End));
  Memory.unpoison(Builder, *Free.Top, *Bytes);
  if (From.Taken)
    Builder.CreateStore(Free.Top, From.Taken);
  From.settle(Builder, Behind, *Use, *Free.Top);
  Builder.CreateBr(Builder.Twin->getParent());

  SmallVector<Value *, 3> Extra;
  if (!Callee.Ramp)
    Extra = {Behind.End};
  else if (Callee.Use != RoomUse::None)
    Extra = {Behind.Top, Behind.End};
  Extra.push_back(Free.Top);
  dropElisionHint(*replaceCall(*Builder.Twin, Entry, Extra));
}

/// What a function that passes the arguments of \p Call on has to be told.
static AttributeList attributesToForward(CallBase &Call) {
  LLVMContext &Context = Call.getContext();
  AttributeMask Facts = AttributeFuncs::getUBImplyingAttributes();
  Facts.addAttribute(Attribute::NonNull);
  AttributeList Attributes =
      Call.getAttributes().removeFnAttributes(Context).removeRetAttributes(
          Context, Facts);
  for (unsigned I = 0; I != Call.arg_size(); ++I)
    Attributes = Attributes.removeParamAttributes(Context, I, Facts);

  for (Attribute Own : Call.getFunction()->getAttributes().getFnAttrs())
    if (Own.isStringAttribute()
            ? Own.getKindAsString().starts_with("target-") ||
                  Own.hasAttribute("min-legal-vector-width")
            : Own.hasAttribute(Attribute::SanitizeMemory) ||
                  Own.hasAttribute(Attribute::UWTable))
      Attributes = Attributes.addFnAttribute(Context, Own);
  return Attributes;
}

/// In place of an entry's `end` and `slot`, a detour takes the link to grow
/// from and the callee's address. That has 1 added, to hide it from
/// WholeProgramDevirt. One that is for every case takes the parent's `room`.
Function &StackCalls::detourFor(CallBase &Call, bool Quietly,
                                bool ForEveryCase) {
  FunctionType *Type = Call.getFunctionType();
  AttributeList Attributes = attributesToForward(Call);
  Function *&Detour =
      Detours[{Type, Attributes, Call.getCallingConv(), Quietly, ForEveryCase}];
  if (Detour)
    return *Detour;
  LLVMContext &Context = Call.getContext();
  Detour = Function::createWithDefaultAttr(
      entryType(*Type), GlobalValue::InternalLinkage, 0, "must_elide.detour",
      Call.getModule());
  Detour->setAttributes(
      AttributeList::get(Context, {Detour->getAttributes(), Attributes}));
  Detour->addFnAttr(Attribute::NoInline);
  if (ForEveryCase)
    Detour->addFnAttr(Attribute::OptimizeForSize);
  inheritRestrictions(*Detour, *Call.getFunction());
  Detour->setCallingConv(Call.getCallingConv());

  SmallVector<Value *> Args(make_pointer_range(Detour->args()));
  IRBuilder<> Builder(BasicBlock::Create(Context, "", Detour));
  Value *Callee =
      Builder.CreatePtrAdd(Args.pop_back_val(), Builder.getInt32(-1));
  Value *Link = Args.pop_back_val();
  Loan From = ForEveryCase ? Loan{Room::load(Builder, *Link), Link}
                           : Loan{{Link, Link}};
  expand(returnCall(Detour->front(), {Type, Callee}, *Detour, Args), {}, From,
         Quietly);
  return *Detour;
}

void StackCalls::expandUsualCase(CallBase &Call, const Loan &From,
                                 bool Quietly) {
  BasicBlock *Head = Call.getParent();
  BasicBlock *Join = Head->splitBasicBlock(&Call);
  Head->getTerminator()->eraseFromParent();
  auto NewBlock = [&](StringRef Name) {
    return BasicBlock::Create(Call.getContext(), Name, Head->getParent(), Join);
  };
  Function &Detour = detourFor(Call, Quietly, /*ForEveryCase=*/false);
  IRBuilder<> Builder(&Call);
  PHINode *Target = Builder.CreatePHI(Builder.getPtrTy(), 3);
  PHINode *End = Builder.CreatePHI(Builder.getPtrTy(), 3);
  PHINode *Slot = Builder.CreatePHI(Builder.getPtrTy(), 3);
  auto CallTo = [&](Value *Function, Room With) {
    for (auto [Phi, V] :
         {std::pair(Target, Function), {End, With.End}, {Slot, With.Top}})
      Phi->addIncoming(V, Builder.GetInsertBlock());
    Builder.CreateBr(Join);
  };
  BasicBlock *Otherwise = NewBlock("detour");
  MDNode *Weights = MDBuilder(Call.getContext()).createBranchWeights(16, 1);
  auto Require = [&](Value *Condition, BasicBlock *Failed) {
    BasicBlock *Passed = NewBlock("");
    Builder.CreateCondBr(Condition, Passed, Failed, Weights);
    Builder.SetInsertPoint(Passed);
  };

  Builder.SetInsertPoint(Head);
  Value *Callee = addressToSearch(*Call.getCalledOperand());
  Value *Entry = findEntry(Builder, *Callee, Memory.signature());
  Require(Builder.CreateIsNotNull(Entry), Otherwise);
  Value *Bytes = loadBytes(Builder, *Entry);
  Value *Null = Constant::getNullValue(Builder.getPtrTy());
  auto WatchWholeRoom = [&] {
    Memory.clearFirstFrame(Builder, From.Lent);
    Builder.CreateStore(Null, From.Taken);
  };
  if (From.Taken) {
    // A forwarder with no slot takes its frame from wherever that fits.
    BasicBlock *Slotless = NewBlock("slotless");
    Require(Builder.CreateIsNotNull(Bytes), Slotless);
    IRBuilderBase::InsertPointGuard Back(Builder);
    Builder.SetInsertPoint(Slotless);
    Require(Builder.CreateIsNotNull(From.Lent.End), Otherwise);
    WatchWholeRoom();
    CallTo(Entry, From.Lent);
  }
  auto Try = [&](Room Free, BasicBlock *Failed) {
    Require(Free.holds(Builder, *Bytes), Failed);
    Memory.unpoison(Builder, *Free.Top, *Bytes);
    if (From.Taken) {
      Builder.CreateStore(Null, secondWord(Builder, *Free.Top));
      Builder.CreateStore(Free.Top, From.Taken);
    }
    CallTo(Entry, Free);
  };
  if (Call.getFunction()->hasOptSize()) {
    Try(From.Lent, Otherwise);
  } else {
    BasicBlock *Full = NewBlock("full");
    Try(From.Lent, Full);
    Builder.SetInsertPoint(Full);
    Require(Builder.CreateIsNotNull(From.Lent.End), Otherwise);
    Try(Room::load(Builder, *From.Lent.End), Otherwise);
  }
  Builder.SetInsertPoint(Otherwise);
  if (From.Taken)
    WatchWholeRoom();
  CallTo(&Detour, {Builder.CreatePtrAdd(Callee, Builder.getInt32(1)),
                   From.toPassOn(Builder).End});
  dropElisionHint(
      *replaceCall(Call, {Detour.getFunctionType(), Target}, {End, Slot}));
}

void StackCalls::leaveToDetour(CallBase &Call, const Loan &From, bool Quietly) {
  Function &Detour = detourFor(Call, Quietly, /*ForEveryCase=*/true);
  IRBuilder<> Builder(&Call);
  Value *Callee = Builder.CreatePtrAdd(
      addressToSearch(*Call.getCalledOperand()), Builder.getInt32(1));
  dropElisionHint(*replaceCall(Call, &Detour, {From.FirstLink, Callee}));
}

void StackCalls::rewrite(CallBase &Call, const StackCallee &Callee,
                         const Loan &From, bool Quietly) {
  assert(!Call.isMustTailCall() && "an entry has another signature");
  assert(!Callee.Ramp == !Callee.Bytes &&
         "the bytes come with the ramp, or both from a descriptor");
  assert((!From.Taken || !From.Rest) && "only a child that is alone is noted");
  if (Callee.Ramp || From.Rest)
    expand(Call, Callee, From, Quietly);
  else if (Call.getFunction()->hasOptSize() && From.FirstLink && !From.Taken)
    leaveToDetour(Call, From, Quietly);
  else
    expandUsualCase(Call, From, Quietly);
}

std::pair<CallBase *, Value *> forkForBound(CallBase &Call, uint64_t Bytes) {
  Fork Builder(Call);
  Value *Entry = findEntry(Builder, *Call.getCalledOperand(), SignatureV1);
  Builder.require(Builder.CreateIsNotNull(Entry));
  Builder.require(Builder.CreateICmpULE(
      loadBytes(Builder, *Entry),
      ConstantInt::get(Builder.getIntPtrTy(Call.getDataLayout()),
                       std::min<uint64_t>(Bytes, NeverFits - 1))));
  Builder.CreateBr(Builder.Twin->getParent());
  return {Builder.Twin, Entry};
}

} // namespace must_elide
