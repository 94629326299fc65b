//===- Awaits.cpp - Taking the suspension out of an await -----------------===//

#include "llvm-pass/fusing/Awaits.h"
#include "llvm-pass/fusing/Exceptions.h"
#include "llvm-pass/fusing/Quiet.h"
#include "llvm-pass/support/CoroIntrinsics.h"
#include "llvm/IR/IRBuilder.h"
#include "llvm/IR/MDBuilder.h"
#include "llvm/IR/Module.h"
#include "llvm/Transforms/Utils/BasicBlockUtils.h"
#include "llvm/Transforms/Utils/Local.h"

using namespace llvm;

namespace must_elide {

static constexpr StringLiteral IdentityName = "must_elide.identity";

Function &identityWrapper(Module &M) {
  if (Function *Existing = M.getFunction(IdentityName))
    return *Existing;
  auto *Pointer = PointerType::getUnqual(M.getContext());
  Function *Identity =
      Function::Create(FunctionType::get(Pointer, {Pointer, Pointer}, false),
                       GlobalValue::InternalLinkage, IdentityName, M);
  Identity->addFnAttr(Attribute::AlwaysInline);
  Identity->setDoesNotThrow();
  Identity->setDoesNotAccessMemory();
  IRBuilder<>(BasicBlock::Create(M.getContext(), "", Identity))
      .CreateRet(Identity->getArg(0));
  return *Identity;
}

std::optional<Await> Await::match(CallBase &Transfer) {
  Instruction *Next = Transfer.getNextNode();
  if (auto *Invoke = dyn_cast<InvokeInst>(&Transfer))
    Next = &Invoke->getNormalDest()->front();
  if (!isIntrinsic(Next, Intrinsic::coro_suspend) ||
      (Next->getParent() != Transfer.getParent() &&
       !Next->getParent()->getSinglePredecessor()))
    return std::nullopt;

  Await A;
  A.Transfer = &Transfer;
  A.Suspend = cast<CallBase>(Next);
  A.Save = dyn_cast<CallBase>(A.Suspend->getArgOperand(0));
  A.Resumed = resumeSuccessor(*A.Suspend);
  if (!A.Save || !A.Resumed || isFinalSuspend(*A.Suspend) ||
      A.Save->getNextNode() != &Transfer || !A.Suspend->hasOneUse() ||
      !A.Suspend->getNextNode()->isTerminator() || Transfer.hasOperandBundles())
    return std::nullopt;
  return A;
}

Value *Await::awaiter() const { return Transfer->getArgOperand(AwaitAwaiter); }

Value *Await::target() const {
  return Transfer->getArgOperand(AwaitWrapper)->getName() == IdentityName
             ? awaiter()
             : nullptr;
}

CallBase *Await::hoistWrapper() {
  auto *Wrapper = dyn_cast<Function>(Transfer->getArgOperand(AwaitWrapper));
  if (target() || !Wrapper || !isQuietAwaiter(*Wrapper))
    return nullptr;

  IRBuilder<> Builder(Save);
  Builder.SetCurrentDebugLocation(Transfer->getDebugLoc());
  Value *Self = Transfer->getArgOperand(AwaitFrame);
  CallInst *Plain = Builder.CreateCall(Wrapper, {awaiter(), Self});
  Plain->setCallingConv(Wrapper->getCallingConv());
  Transfer->setArgOperand(AwaitAwaiter, Plain);
  Transfer->setArgOperand(AwaitWrapper, &identityWrapper(*Save->getModule()));
  Transfer->setAttributes(Transfer->getAttributes().removeParamAttributes(
      Transfer->getContext(), AwaitAwaiter));

  // Lets `continuation ? continuation : noop` fold.
  if (isIntrinsic(Self, Intrinsic::coro_begin))
    cast<CallBase>(Self)->addRetAttr(Attribute::NonNull);

  auto *Invoke = dyn_cast<InvokeInst>(Transfer);
  if (!Invoke || Plain->doesNotThrow())
    return Plain;
  BasicBlock *Head = Plain->getParent();
  BasicBlock *Handler = Invoke->getUnwindDest();
  BasicBlock *Tail = changeToInvokeAndSplitBasicBlock(Plain, Handler);
  for (PHINode &Phi : Handler->phis())
    Phi.addIncoming(Phi.getIncomingValueForBlock(Tail), Head);
  return cast<CallBase>(Head->getTerminator());
}

/// Whether the coroutine, were it resumed here, would destroy the child in
/// \p Slot or end its storage before it could suspend or block. To resume it
/// while the child runs would then be undefined.
bool Await::endsChildBeforeSuspending(const Value &Slot) const {
  SmallPtrSet<const BasicBlock *, 16> Seen = {Resumed};
  SmallVector<const BasicBlock *> Worklist = {Resumed};
  auto Ends = [&](const Instruction &I) {
    if (isIntrinsic(&I, Intrinsic::lifetime_end))
      return is_contained(I.operands(), &Slot);
    return isIntrinsic(&I, Intrinsic::coro_subfn_addr) &&
           I.getOperand(0) == &Slot &&
           !cast<Constant>(I.getOperand(1))->isNullValue();
  };
  auto Leaves = [](const Instruction &I) {
    return isIntrinsic(&I, Intrinsic::coro_save) ||
           isIntrinsic(&I, Intrinsic::coro_suspend) || !cannotBlock(I);
  };

  while (!Worklist.empty()) {
    const BasicBlock *BB = Worklist.pop_back_val();
    auto First = find_if(
        *BB, [&](const Instruction &I) { return Ends(I) || Leaves(I); });
    if (First != BB->end() && Leaves(*First))
      return false;
    if (First != BB->end())
      continue;
    for (const BasicBlock *Next : successors(BB))
      if (Seen.insert(Next).second)
        Worklist.push_back(Next);
  }
  return true;
}

bool Await::mayRunInRamp() const {
  SmallPtrSet<const BasicBlock *, 16> Seen;
  SmallVector<const BasicBlock *> Worklist = {
      &Save->getFunction()->getEntryBlock()};
  while (!Worklist.empty()) {
    const BasicBlock *BB = Worklist.pop_back_val();
    if (BB == Save->getParent())
      return true;
    if (Seen.insert(BB).second && none_of(*BB, [](const Instruction &I) {
          return isIntrinsic(&I, Intrinsic::coro_suspend);
        }))
      append_range(Worklist, successors(BB));
  }
  return false;
}

bool Await::canStepInto(const Function &Step) const {
  // An exception that leaves the child belongs to whoever resumed the parent.
  if (!Step.doesNotThrow())
    return false;
  if (!endsChildBeforeSuspending(*target()) && !isQuietBody(Step))
    return false;
  // An exception that leaves a ramp destroys the frame; one that leaves a
  // resume function does not. So keep such code out of the ramp.
  return !mayRunInRamp() || !canThrowOutAfter(*Resumed);
}

void Await::stepInto(Function &Step) {
  IRBuilder<> Builder(Save);
  Builder.SetCurrentDebugLocation(Transfer->getDebugLoc());
  CallInst *Next = Builder.CreateCall(&Step, target(), "next");
  Next->setCallingConv(Step.getCallingConv());
  Value *IsSelf =
      Builder.CreateICmpEQ(Next, Transfer->getArgOperand(AwaitFrame));
  Transfer->setArgOperand(AwaitAwaiter, Next);

  BasicBlock *Head = Save->getParent();
  BasicBlock *Suspending = Head->splitBasicBlock(Save, "await.transfer");
  Head->getTerminator()->eraseFromParent();
  Builder.SetInsertPoint(Head);
  Builder.CreateCondBr(
      IsSelf, Resumed, Suspending,
      MDBuilder(Head->getContext()).createLikelyBranchWeights());
  for (PHINode &Phi : Resumed->phis())
    Phi.addIncoming(Phi.getIncomingValueForBlock(Suspend->getParent()), Head);
}

} // namespace must_elide
