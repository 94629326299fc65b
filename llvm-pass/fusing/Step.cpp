//===- Step.cpp - Running a child to its end without a tail call ----------===//

#include "llvm-pass/fusing/Step.h"
#include "llvm-pass/fusing/Exceptions.h"
#include "llvm-pass/fusing/Inline.h"
#include "llvm-pass/fusing/Quiet.h"
#include "llvm-pass/support/CoroIntrinsics.h"
#include "llvm-pass/support/Functions.h"
#include "llvm/IR/InstIterator.h"
#include "llvm/IR/Module.h"
#include "llvm/Transforms/Scalar/SimplifyCFG.h"
#include "llvm/Transforms/Utils/Cloning.h"
#include "llvm/Transforms/Utils/Local.h"

using namespace llvm;

namespace must_elide {

bool isStraight(Function &F) {
  SmallPtrSet<BasicBlock *, 32> Resumed = findResumedBlocks(F);
  unsigned Starts = 0;
  for (CallBase *Suspend : findIntrinsics(F, Intrinsic::coro_suspend)) {
    if (isFinalSuspend(*Suspend))
      continue;
    if (++Starts > 1 || Resumed.contains(Suspend->getParent()))
      return false;
  }

  bool HandsOver = false;
  for (BasicBlock *BB : Resumed) {
    for (Instruction &I : *BB) {
      if (isIntrinsic(&I, Intrinsic::coro_await_suspend_void) ||
          isIntrinsic(&I, Intrinsic::coro_await_suspend_bool))
        return false;
      if (!isIntrinsic(&I, Intrinsic::coro_await_suspend_handle))
        continue;
      auto *Wrapper = dyn_cast<Function>(I.getOperand(AwaitWrapper));
      if (!Wrapper || !isQuietAwaiter(*Wrapper))
        return false;
      HandsOver = true;
    }
  }
  return Starts == 1 && HandsOver;
}

Function *outlineStep(Function &Resume, FunctionAnalysisManager &FAM) {
  inlineUsersOf(*Resume.getArg(0), FAM);
  simplifyExceptionHandling(Resume, *Resume.getArg(0));
  FAM.invalidate(Resume, PreservedAnalyses::none());
  SimplifyCFGPass().run(Resume, FAM);

  SmallVector<CallInst *> Transfers;
  for (BasicBlock &BB : Resume) {
    if (!isa<ReturnInst>(BB.getTerminator()))
      continue;
    CallInst *Transfer = BB.getTerminatingMustTailCall();
    if (!Transfer ||
        !isIntrinsic(Transfer->getCalledOperand(), Intrinsic::coro_subfn_addr))
      return nullptr;
    Transfers.push_back(Transfer);
  }
  if (Transfers.empty())
    return nullptr;

  Argument *Frame = Resume.getArg(0);
  StringRef Name = Resume.getName();
  Name.consume_back(".resume");
  Function *Step = declareHidden(
      FunctionType::get(Frame->getType(), Frame->getType(), false),
      Name + ".step", Resume);
  Step->setPersonalityFn(Resume.hasPersonalityFn() ? Resume.getPersonalityFn()
                                                   : nullptr);
  Step->setSubprogram(Resume.getSubprogram());
  Resume.setSubprogram(nullptr);
  Step->splice(Step->end(), &Resume);
  Step->getArg(0)->takeName(Frame);
  Frame->replaceAllUsesWith(Step->getArg(0));

  IRBuilder<> Builder(BasicBlock::Create(Resume.getContext(), "", &Resume));
  CallInst *Next = Builder.CreateCall(Step, Frame);
  Next->setCallingConv(Step->getCallingConv());
  Instruction *Address =
      cast<Instruction>(Transfers.front()->getCalledOperand())->clone();
  Address->setOperand(0, Next);
  auto *Tail = cast<CallInst>(Transfers.front()->clone());
  Tail->setCalledOperand(Address);
  Tail->setArgOperand(0, Next);
  for (Instruction *I : {Address, static_cast<Instruction *>(Tail)})
    Builder.Insert(I)->setDebugLoc({});
  Builder.CreateRetVoid();
  copySubprogram(Resume, *Step);

  for (CallInst *Transfer : Transfers) {
    Instruction *Return = Transfer->getParent()->getTerminator();
    Builder.SetInsertPoint(Return);
    Builder.CreateRet(Transfer->getArgOperand(0));
    Return->eraseFromParent();
    Value *Callee = Transfer->getCalledOperand();
    Transfer->eraseFromParent();
    RecursivelyDeleteTriviallyDeadInstructions(Callee);
  }
  return Step;
}

void inlineStepBack(Function &Step, const Function &Resume) {
  if (!Step.hasOneUse())
    return;
  auto *Call = dyn_cast<CallBase>(Step.user_back());
  InlineFunctionInfo Info;
  if (Call && Call->getFunction() == &Resume &&
      InlineFunction(*Call, Info).isSuccess())
    Step.eraseFromParent();
}

namespace {
/// The accesses of a step function to its frame.
class FrameUses {
public:
  explicit FrameUses(Function &Step) : Layout(Step.getDataLayout()) {
    Complete = collect(*Step.getArg(0), 0);
  }

  /// Whether \p V can be computed before the step function runs.
  bool isPredictable(Value *V, unsigned Depth = 0) const;
  Value *predict(Value *V, Value &Frame, IRBuilderBase &Builder) const;

private:
  bool collect(Value &Pointer, int64_t Offset);
  std::optional<int64_t> unchangedField(Value *V) const;
  int64_t sizeOf(const Value &V) const {
    return static_cast<int64_t>(
        Layout.getTypeStoreSize(V.getType()).getKnownMinValue());
  }

  const DataLayout &Layout;
  DenseMap<Value *, int64_t> Loads;
  SmallVector<std::pair<int64_t, int64_t>> Written;
  bool Complete = false;
};
} // namespace

bool FrameUses::collect(Value &Pointer, int64_t Offset) {
  return all_of(Pointer.users(), [&](User *U) {
    if (auto *Load = dyn_cast<LoadInst>(U)) {
      Loads[Load] = Offset;
      return Load->isSimple();
    }
    if (auto *Store = dyn_cast<StoreInst>(U)) {
      Written.emplace_back(Offset, Offset + sizeOf(*Store->getValueOperand()));
      return Store->getValueOperand() != &Pointer;
    }
    if (auto *Fill = dyn_cast<MemIntrinsic>(U)) {
      auto *Length = dyn_cast<ConstantInt>(Fill->getLength());
      if (Length && Fill->getRawDest() == &Pointer)
        Written.emplace_back(Offset, Offset + Length->getSExtValue());
      return Length != nullptr;
    }
    auto *Field = dyn_cast<GetElementPtrInst>(U);
    APInt Step(Layout.getIndexTypeSizeInBits(Pointer.getType()), 0);
    return Field && Field->accumulateConstantOffset(Layout, Step) &&
           collect(*Field, Offset + Step.getSExtValue());
  });
}

/// The offset of the field whose first value \p V is.
std::optional<int64_t> FrameUses::unchangedField(Value *V) const {
  if (auto *Phi = dyn_cast<PHINode>(V); Phi && Phi->getNumIncomingValues()) {
    V = Phi->getIncomingValue(0);
    if (any_of(Phi->incoming_values(), [&](Value *Other) {
          return !Loads.contains(Other) ||
                 Loads.lookup(Other) != Loads.lookup(V);
        }))
      return std::nullopt;
  }
  auto Found = Loads.find(V);
  if (!Complete || Found == Loads.end())
    return std::nullopt;
  int64_t Begin = Found->second, End = Begin + sizeOf(*V);
  if (any_of(Written,
             [&](auto W) { return W.first < End && Begin < W.second; }))
    return std::nullopt;
  return Begin;
}

bool FrameUses::isPredictable(Value *V, unsigned Depth) const {
  // Enough for `continuation ? continuation : noop`.
  constexpr unsigned MaxDepth = 3;
  if (isa<Constant>(V) || unchangedField(V))
    return true;
  return Depth < MaxDepth && isa<SelectInst, ICmpInst>(V) &&
         all_of(
             cast<User>(V)->operands(),
             [&](Value *Operand) { return isPredictable(Operand, Depth + 1); });
}

Value *FrameUses::predict(Value *V, Value &Frame,
                          IRBuilderBase &Builder) const {
  if (isa<Constant>(V))
    return V;
  if (std::optional<int64_t> Offset = unchangedField(V))
    return Builder.CreateAlignedLoad(
        V->getType(),
        Builder.CreateConstInBoundsGEP1_64(Builder.getInt8Ty(), &Frame,
                                           *Offset),
        commonAlignment(Frame.getPointerAlignment(Layout), *Offset));
  Instruction *Copy = cast<Instruction>(V)->clone();
  for (Use &Operand : Copy->operands())
    Operand.set(predict(Operand, Frame, Builder));
  Copy->setDebugLoc({});
  return Builder.Insert(Copy);
}

Value *predictStep(Function &Step, Value &Frame, IRBuilderBase &Builder) {
  Value *Result = nullptr;
  for (BasicBlock &BB : Step) {
    auto *Return = dyn_cast<ReturnInst>(BB.getTerminator());
    if (Return && std::exchange(Result, Return->getReturnValue()))
      return nullptr;
  }
  FrameUses Uses(Step);
  return Result && Uses.isPredictable(Result)
             ? Uses.predict(Result, Frame, Builder)
             : nullptr;
}

} // namespace must_elide
