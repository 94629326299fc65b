//===- UnseenCalls.cpp - Calls whose callee is known at run time ----------===//

#include "llvm-pass/stacking/UnseenCalls.h"
#include "llvm-pass/support/Calls.h"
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

/// \p Lent if it has \p Bytes, and else the next segment.
static Room findRoom(Fork &Builder, Room Lent, Value &Bytes, Function &Grow) {
  BasicBlock *Here = Builder.GetInsertBlock();
  BasicBlock *Full = Builder.createBlock("full");
  BasicBlock *Found = Builder.createBlock("found");
  MDBuilder Weights(Builder.getContext());
  Builder.CreateCondBr(Lent.holds(Builder, Bytes), Found, Full,
                       Weights.createBranchWeights(4, 1));

  Builder.SetInsertPoint(Full);
  Builder.require(Builder.CreateIsNotNull(Lent.End));
  BasicBlock *Grows = Builder.createBlock("grow");
  BasicBlock *Next = Builder.createBlock("next");
  Builder.CreateCondBr(Room::load(Builder, *Lent.End).holds(Builder, Bytes),
                       Next, Grows, Weights.createLikelyBranchWeights());
  Builder.SetInsertPoint(Grows);
  Builder.require(Builder.callLikeOrdinary(Grow, {Lent.End, &Bytes}));
  Builder.CreateBr(Next);
  Builder.SetInsertPoint(Next);
  Room Segment = Room::load(Builder, *Lent.End);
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

void callOnStack(CallBase &Call, const StackCallee &Callee, const Loan &From,
                 Segments &Memory, bool Quietly) {
  Fork Builder(Call);
  FunctionCallee Entry = Callee.Ramp;
  Value *Bytes = nullptr, *Use = Builder.getInt32(uint32_t(Callee.Use));
  if (Callee.Ramp) {
    Bytes = Builder.CreateLoad(Builder.getInt32Ty(), Callee.Bytes);
    Call.removeFnAttr(Attribute::AlwaysInline);
    Call.setIsNoInline();
  } else {
    Value *Found = findEntry(Builder, *Call.getCalledOperand(), true);
    Builder.require(Builder.CreateIsNotNull(Found));
    Entry = {entryType(*Call.getFunctionType()), Found};
    Bytes = loadBytes(Builder, *Found);
    if (From.Rest)
      Use = loadRoomUse(Builder, *Found);
  }
  Bytes = Builder.CreateZExt(
      Bytes, Call.getDataLayout().getIntPtrType(Call.getContext()));

  Room Free = findRoom(Builder, From.Lent, *Bytes, Memory.grow(Quietly));
  Room Behind{Builder.CreatePtrAdd(Free.Top, Bytes), Free.End};
  Memory.unpoison(Builder, *Free.Top, *Bytes);
  From.settle(Builder, Behind, *Use, *Free.Top);
  Builder.CreateBr(Builder.Twin->getParent());

  SmallVector<Value *, 3> Extra;
  if (!Callee.Ramp || Callee.Use != RoomUse::None)
    Extra = {Behind.Top, Behind.End};
  Extra.push_back(Free.Top);
  dropElisionHint(*replaceCall(*Builder.Twin, Entry, Extra));
}

std::pair<CallBase *, Value *> forkForBound(CallBase &Call, uint64_t Bytes) {
  Fork Builder(Call);
  Value *Entry = findEntry(Builder, *Call.getCalledOperand(), false);
  Builder.require(Builder.CreateIsNotNull(Entry));
  Builder.require(Builder.CreateICmpULE(
      loadBytes(Builder, *Entry),
      Builder.getInt32(std::min<uint64_t>(Bytes, NeverFits - 1))));
  Builder.CreateBr(Builder.Twin->getParent());
  return {Builder.Twin, Entry};
}

} // namespace must_elide
