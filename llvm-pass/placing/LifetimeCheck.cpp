//===- LifetimeCheck.cpp - The run-time check of frame lifetimes ----------===//

#include "llvm-pass/placing/LifetimeCheck.h"
#include "llvm-pass/support/Compat.h"
#include "llvm-pass/support/CoroIntrinsics.h"
#include "llvm-pass/support/Functions.h"
#include "llvm-pass/support/Placeholders.h"
#include "llvm/IR/MDBuilder.h"
#include "llvm/IR/Module.h"
#include "llvm/Transforms/Utils/BasicBlockUtils.h"

using namespace llvm;

namespace must_elide {

static constexpr StringLiteral CheckName = "check";

namespace {
enum CheckOperand : uint8_t { SlotOperand, IdOperand, KindOperand };
} // namespace

static const DataLayout &dataLayout(IRBuilderBase &Builder) {
  return Builder.GetInsertBlock()->getDataLayout();
}

Value *destroyWord(IRBuilderBase &Builder, Value *Base, uint64_t FrameOffset) {
  return Builder.CreateConstInBoundsGEP1_64(
      Builder.getInt8Ty(), Base,
      FrameOffset + dataLayout(Builder).getPointerSize());
}

static void clear(IRBuilderBase &Builder, Value *Word) {
  Builder.CreateStore(ConstantPointerNull::get(Builder.getPtrTy()), Word);
}

void recordDestruction(Function &F) {
  assert(F.isPresplitCoroutine() && "CoroSplit has lowered coro.free");
  CoroProtocol Protocol = CoroProtocol::find(F);
  for (CallBase *Free : Protocol.Frees) {
    IRBuilder<> Builder(Free);
    clear(Builder, destroyWord(Builder, Protocol.Begin, 0));
  }
}

void insertCheckPlaceholder(Instruction &Before, CheckKind Kind, Value *Slot,
                            unsigned Id) {
  IRBuilder<> Builder(&Before);
  FunctionCallee Check = declarePlaceholder(
      *Builder.GetInsertBlock()->getModule(), CheckName, Builder.getVoidTy(),
      {Slot->getType(), Builder.getInt32Ty(), Builder.getInt32Ty()});
  Builder.CreateCall(Check,
                     {Slot, Builder.getInt32(Id),
                      Builder.getInt32(static_cast<unsigned>(Kind))},
                     funcletOf(Before));
}

static uint64_t constantOperand(const Instruction &I, CheckOperand Operand) {
  return cast<ConstantInt>(I.getOperand(Operand))->getZExtValue();
}

std::optional<unsigned> checkedSlot(const Instruction &I) {
  if (!isPlaceholderCall(I, CheckName))
    return std::nullopt;
  return constantOperand(I, IdOperand);
}

// Without an operating system there is nowhere to print.
CheckText createCheckText(IRBuilderBase &Builder, const Twine &Text) {
  Type *Size = Builder.getIntPtrTy(dataLayout(Builder));
  if (!hasOperatingSystem(*Builder.GetInsertBlock()->getModule()))
    return {ConstantPointerNull::get(Builder.getPtrTy()),
            ConstantInt::get(Size, 0)};
  std::string Bytes = Text.str();
  return {Builder.CreateGlobalString(Bytes),
          ConstantInt::get(Size, Bytes.size())};
}

/// Prints \p Message and \p Note and aborts, or else traps.
static void emitFailure(IRBuilderBase &Builder, const Twine &Message,
                        CheckText Note = {}) {
  Module &M = *Builder.GetInsertBlock()->getModule();
  if (!hasOperatingSystem(M)) {
    Builder.CreateIntrinsic(Builder.getVoidTy(), Intrinsic::trap, {});
    return;
  }
  constexpr unsigned StandardError = 2;
  bool IsWindows = targetOf(M).isOSWindows();
  IntegerType *Size =
      IsWindows ? Builder.getInt32Ty() : Builder.getIntPtrTy(M.getDataLayout());
  FunctionCallee Write =
      M.getOrInsertFunction(IsWindows ? "_write" : "write", Size,
                            Builder.getInt32Ty(), Builder.getPtrTy(), Size);
  for (CheckText Text : {createCheckText(Builder, Message), Note})
    if (Text.Data)
      Builder
          .CreateCall(Write, {Builder.getInt32(StandardError), Text.Data,
                              Builder.CreateZExtOrTrunc(Text.Size, Size)})
          ->setDoesNotThrow();
  Builder.CreateCall(M.getOrInsertFunction("abort", Builder.getVoidTy()))
      ->setDoesNotThrow();
}

/// Emits `if (Fails)` before the builder's place, and goes on inside it.
static void enterFailure(IRBuilderBase &Builder, Value &Fails) {
  Builder.SetInsertPoint(SplitBlockAndInsertIfThen(
      &Fails, Builder.GetInsertPoint(), /*Unreachable=*/true,
      MDBuilder(Builder.getContext()).createUnlikelyBranchWeights()));
}

static std::string prefixFor(const Mark &Site) {
  return (Site.At ? Site.At.str() + ": " : "") + "must-elide: ";
}

void abortIf(Value &Fails, Instruction &Before, const Mark &Site,
             const Twine &What) {
  IRBuilder<> Builder(&Before);
  enterFailure(Builder, Fails);
  emitFailure(Builder, prefixFor(Site) + "the call to '" + Site.Callee + "' " +
                           What + "\n");
}

void emitCheck(Instruction &Before, CheckKind Kind, Value *Slot,
               const Mark &Site, ArrayRef<uint64_t> Frames, CheckText Note) {
  SmallVector<OperandBundleDef, 1> Funclet = funcletOf(Before);
  IRBuilder<> Builder(&Before, /*FPMathTag=*/nullptr, Funclet);
  Value *AnyLive = nullptr;
  for (uint64_t Offset : Frames) {
    Value *Word = destroyWord(Builder, Slot, Offset);
    if (Kind == CheckKind::Clear) {
      clear(Builder, Word);
      continue;
    }
    LoadInst *Destroy = Builder.CreateLoad(Builder.getPtrTy(), Word);
    Value *Live = Builder.CreateIsNotNull(Destroy);
    AnyLive = AnyLive ? Builder.CreateOr(AnyLive, Live) : Live;
  }

  if (AnyLive) {
    enterFailure(Builder, *AnyLive);
    emitFailure(Builder,
                prefixFor(Site) + "the storage for the call to '" +
                    Site.Callee + "' " +
                    (Kind == CheckKind::End ? "ends" : "is reused") +
                    " before its coroutine is destroyed\n",
                Note);
  }
}

Function &createCheckFunction(Function &Caller, ArrayRef<Type *> Params) {
  LLVMContext &Context = Caller.getContext();
  Function &Check = *Function::createWithDefaultAttr(
      FunctionType::get(Type::getVoidTy(Context), Params, /*isVarArg=*/false),
      GlobalValue::InternalLinkage, Caller.getAddressSpace(),
      "must_elide.check", Caller.getParent());
  Check.setDoesNotThrow();
  Check.addFnAttr(Attribute::Cold);
  for (StringRef Kind : {"target-cpu", "target-features"})
    if (Caller.hasFnAttribute(Kind))
      Check.addFnAttr(Caller.getFnAttribute(Kind));
  inheritRestrictions(Check, Caller);
  ReturnInst::Create(Context, BasicBlock::Create(Context, "", &Check));
  return Check;
}

void expandCheck(CallBase &Placeholder, const Mark &Site,
                 ArrayRef<uint64_t> Frames) {
  assert(checkedSlot(Placeholder) && "it stands for no check");
  auto Kind = static_cast<CheckKind>(constantOperand(Placeholder, KindOperand));
  emitCheck(Placeholder, Kind, Placeholder.getArgOperand(SlotOperand), Site,
            Frames);
  Placeholder.eraseFromParent();
}

} // namespace must_elide
