//===- LifetimeCheck.cpp - The run-time check of frame lifetimes ----------===//

#include "llvm-pass/placing/LifetimeCheck.h"
#include "llvm-pass/support/CoroIntrinsics.h"
#include "llvm-pass/support/Functions.h"
#include "llvm-pass/support/Placeholders.h"
#include "llvm/IR/MDBuilder.h"
#include "llvm/IR/Module.h"
#include "llvm/TargetParser/Triple.h"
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

static Value *destroyWord(IRBuilderBase &Builder, Value *Base,
                          uint64_t FrameOffset) {
  return Builder.CreateConstInBoundsGEP1_64(
      Builder.getInt8Ty(), Base,
      FrameOffset + dataLayout(Builder).getPointerSize());
}

static void clear(IRBuilderBase &Builder, Value *Word) {
  Builder.CreateStore(ConstantPointerNull::get(Builder.getPtrTy()), Word);
}

void recordDestruction(Function &F) {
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

/// Prints \p Message and aborts. Without an operating system there is nowhere
/// to print, so it traps.
static void emitFailure(IRBuilderBase &Builder, const std::string &Message) {
  Module &M = *Builder.GetInsertBlock()->getModule();
  Triple Target(M.getTargetTriple());
  if (Target.getOS() == Triple::UnknownOS) {
    Builder.CreateIntrinsic(Builder.getVoidTy(), Intrinsic::trap, {});
    return;
  }
  constexpr unsigned StandardError = 2;
  IntegerType *Size = Target.isOSWindows()
                          ? Builder.getInt32Ty()
                          : M.getDataLayout().getIntPtrType(M.getContext());
  FunctionCallee Write =
      M.getOrInsertFunction(Target.isOSWindows() ? "_write" : "write", Size,
                            Builder.getInt32Ty(), Builder.getPtrTy(), Size);
  Builder
      .CreateCall(Write, {Builder.getInt32(StandardError),
                          Builder.CreateGlobalString(Message),
                          ConstantInt::get(Size, Message.size())})
      ->setDoesNotThrow();
  Builder.CreateCall(M.getOrInsertFunction("abort", Builder.getVoidTy()))
      ->setDoesNotThrow();
}

void abortIf(Value &Fails, Instruction &Before, const Mark &Site,
             const Twine &What) {
  IRBuilder<> Builder(SplitBlockAndInsertIfThen(
      &Fails, Before.getIterator(), /*Unreachable=*/true,
      MDBuilder(Before.getContext()).createUnlikelyBranchWeights()));
  emitFailure(Builder, (Site.At ? Site.At.str() + ": " : "") +
                           "must-elide: the call to '" + Site.Callee + "' " +
                           What.str() + "\n");
}

void expandCheck(CallBase &Placeholder, const Mark &Site,
                 ArrayRef<uint64_t> Frames) {
  auto Kind = static_cast<CheckKind>(constantOperand(Placeholder, KindOperand));
  SmallVector<OperandBundleDef, 1> Funclet = funcletOf(Placeholder);
  IRBuilder<> Builder(&Placeholder, /*FPMathTag=*/nullptr, Funclet);
  Value *AnyLive = nullptr;
  for (uint64_t Offset : Frames) {
    Value *Word =
        destroyWord(Builder, Placeholder.getArgOperand(SlotOperand), Offset);
    if (Kind == CheckKind::Clear) {
      clear(Builder, Word);
      continue;
    }
    LoadInst *Destroy = Builder.CreateLoad(Builder.getPtrTy(), Word);
    Value *Live = Builder.CreateIsNotNull(Destroy);
    AnyLive = AnyLive ? Builder.CreateOr(AnyLive, Live) : Live;
  }

  if (AnyLive) {
    Builder.SetInsertPoint(SplitBlockAndInsertIfThen(
        AnyLive, Placeholder.getIterator(), /*Unreachable=*/true,
        MDBuilder(Builder.getContext()).createUnlikelyBranchWeights()));
    emitFailure(Builder, (Site.At ? Site.At.str() + ": " : "") +
                             "must-elide: the storage for the call to '" +
                             Site.Callee + "' " +
                             (Kind == CheckKind::End ? "ends" : "is reused") +
                             " before its coroutine is destroyed\n");
  }
  Placeholder.eraseFromParent();
}

} // namespace must_elide
