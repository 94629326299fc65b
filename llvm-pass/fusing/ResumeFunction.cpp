//===- ResumeFunction.cpp - A resume function and its variants ------------===//

#include "llvm-pass/fusing/ResumeFunction.h"
#include "llvm-pass/fusing/FrameFields.h"
#include "llvm-pass/fusing/PrivateLoads.h"
#include "llvm-pass/fusing/Resumptions.h"
#include "llvm-pass/support/Functions.h"
#include "llvm/IR/InstIterator.h"
#include "llvm/IR/Module.h"
#include "llvm/Transforms/Utils/Cloning.h"
#include "llvm/Transforms/Utils/Local.h"

using namespace llvm;

namespace must_elide {

static bool takesFrameAndReturns(const Function &F, Type *Result) {
  return !F.isPresplitCoroutine() &&
         F.getFunctionType() ==
             FunctionType::get(Result, PointerType::getUnqual(F.getContext()),
                               /*isVarArg=*/false);
}

bool hasResumeType(const Function &F) {
  return takesFrameAndReturns(F, Type::getVoidTy(F.getContext()));
}

bool hasVariantType(const Function &F) {
  return takesFrameAndReturns(F, PointerType::getUnqual(F.getContext()));
}

LoadInst *IndexField::load(IRBuilderBase &Builder, Value &Frame) const {
  return Builder.CreateLoad(Type, Builder.CreateConstInBoundsGEP1_64(
                                      Builder.getInt8Ty(), &Frame, Offset));
}

ConstantInt *IndexField::storedBy(Instruction &I, Value &Frame) const {
  auto *Store = dyn_cast<StoreInst>(&I);
  if (!Store || Store->getValueOperand()->getType() != Type ||
      offsetInFrame(*Store->getPointerOperand(), Frame, I.getDataLayout()) !=
          Offset)
    return nullptr;
  return dyn_cast<ConstantInt>(Store->getValueOperand());
}

std::optional<Dispatch> Dispatch::find(Function &Resume) {
  assert(!Resume.isDeclaration() &&
         (hasResumeType(Resume) || hasVariantType(Resume)) &&
         "not a part of a split coroutine");
  LoadInst *Load = nullptr;
  BasicBlock *BB = &Resume.getEntryBlock();
  while (true) {
    for (Instruction &I : *BB) {
      if (!Load && isa<LoadInst>(I) && isPrivateLoad(I))
        Load = cast<LoadInst>(&I);
      else if (I.mayReadOrWriteMemory() || I.mayHaveSideEffects())
        return std::nullopt;
    }
    BasicBlock *Next = BB->getSingleSuccessor();
    if (isa<SwitchInst>(BB->getTerminator()))
      break;
    if (!Next || !Next->getSinglePredecessor())
      return std::nullopt;
    BB = Next;
  }

  auto *Switch = cast<SwitchInst>(BB->getTerminator());
  if (Switch->getCondition() != Load || !Load->hasOneUse() ||
      Load->getType()->getIntegerBitWidth() > 64)
    return std::nullopt;
  std::optional<int64_t> Offset = offsetInFrame(
      *Load->getPointerOperand(), *Resume.getArg(0), Resume.getDataLayout());
  if (!Offset)
    return std::nullopt;
  return {{Switch, {cast<IntegerType>(Load->getType()), *Offset}}};
}

BasicBlock *Dispatch::resumePoint(uint64_t Index) const {
  for (const auto &Case : Switch->cases())
    if (Case.getCaseValue()->getZExtValue() == Index &&
        Case.getCaseSuccessor()->phis().empty())
      return Case.getCaseSuccessor();
  return nullptr;
}

BasicBlock &splitOffEntry(Function &Resume) {
  BasicBlock &Entry = Resume.getEntryBlock();
  for (Instruction &I : make_early_inc_range(Entry))
    if (auto *Local = dyn_cast<AllocaInst>(&I);
        Local && Local->isStaticAlloca() && Local != &Entry.front())
      Local->moveBefore(Entry, Entry.begin());
  return *Entry.splitBasicBlock(Entry.getFirstNonPHIOrDbgOrAlloca(), "resume");
}

CallInst *transferIn(BasicBlock &BB) {
  CallInst *Tail = BB.getTerminatingMustTailCall();
  return Tail && resumedBy(*Tail) &&
                 Tail->getPrevNode() == Tail->getCalledOperand()
             ? Tail
             : nullptr;
}

void createTransfer(IRBuilderBase &Builder, Value &Next) {
  Function &F = *Builder.GetInsertBlock()->getParent();
  Value *Lookup = Builder.CreateIntrinsic(
      Next.getType(), Intrinsic::coro_subfn_addr, {&Next, Builder.getInt8(0)});
  CallInst *Transfer = Builder.CreateCall(F.getFunctionType(), Lookup, &Next);
  Transfer->setCallingConv(F.getCallingConv());
  Transfer->setTailCallKind(CallInst::TCK_MustTail);
  Builder.CreateRetVoid();
}

bool hasTransfers(Function &Resume) { return any_of(Resume, transferIn); }

bool canReturnNext(Function &Resume) {
  return none_of(Resume, [](BasicBlock &BB) {
    return BB.hasAddressTaken() ||
           (BB.getTerminatingMustTailCall() && !transferIn(BB));
  });
}

static Function &declareVariant(Function &Resume, StringRef Suffix) {
  assert(hasResumeType(Resume) && canReturnNext(Resume) &&
         "a variant could not do what this function does");
  Type *Pointer = Resume.getArg(0)->getType();
  StringRef Name = Resume.getName();
  Name.consume_back(".resume");
  return *declareHidden(FunctionType::get(Pointer, Pointer, false),
                        Name + Suffix, Resume);
}

/// \p Variant has the body of a resume function.
static void returnNext(Function &Variant) {
  for (BasicBlock &BB : Variant) {
    auto *Return = dyn_cast<ReturnInst>(BB.getTerminator());
    if (!Return)
      continue;
    CallInst *Transfer = transferIn(BB);
    IRBuilder<>(Return).CreateRet(
        Transfer ? Transfer->getArgOperand(0)
                 : Constant::getNullValue(Variant.getReturnType()));
    Return->eraseFromParent();
    if (Transfer) {
      Value *Address = Transfer->getCalledOperand();
      Transfer->eraseFromParent();
      cast<Instruction>(Address)->eraseFromParent();
    }
  }
}

Function &copyResume(Function &Resume) {
  StringRef Name = Resume.getName();
  Name.consume_back(".resume");
  Function &Copy =
      *declareHidden(Resume.getFunctionType(), Name + ".body", Resume);
  ValueToValueMapTy Map;
  copyBody(Copy, Resume, Map);
  Copy.setLinkage(GlobalValue::InternalLinkage);
  return Copy;
}

Function &createStart(Function &Resume, std::optional<uint64_t> First) {
  Function &Start = declareVariant(Resume, ".start");
  ValueToValueMapTy Map;
  copyBody(Start, Resume, Map);
  Start.setLinkage(GlobalValue::InternalLinkage);
  returnNext(Start);
  if (First) {
    std::optional<Dispatch> Entry = Dispatch::find(Start);
    assert(Entry && "a first resume point, but no dispatch");
    Entry->Switch->setCondition(ConstantInt::get(Entry->Index.Type, *First));
  }
  removeUnreachableBlocks(Start);
  return Start;
}

bool callsStep(const Function &F) {
  return any_of(instructions(F), [](const Instruction &I) {
    return calleeName(I).ends_with(".step");
  });
}

Function &outlineStep(Function &Resume) {
  Function &Step = declareVariant(Resume, ".step");
  assert(hasTransfers(Resume) && "the target may have no tail calls");
  keepOutOfLine(Step);
  keepOutOfLine(Resume);
  if (Resume.hasPersonalityFn())
    Step.setPersonalityFn(Resume.getPersonalityFn());
  Step.setSubprogram(Resume.getSubprogram());
  Resume.setSubprogram(nullptr);
  Step.splice(Step.end(), &Resume);
  Resume.getArg(0)->replaceAllUsesWith(Step.getArg(0));
  returnNext(Step);

  LLVMContext &Context = Resume.getContext();
  IRBuilder<> Builder(BasicBlock::Create(Context, "", &Resume));
  auto *Transfers = BasicBlock::Create(Context, "transfer", &Resume);
  auto *Suspends = BasicBlock::Create(Context, "suspend", &Resume);
  CallInst *Next = Builder.CreateCall(&Step, Resume.getArg(0), "next");
  Next->setCallingConv(Step.getCallingConv());
  Builder.CreateCondBr(Builder.CreateIsNull(Next), Suspends, Transfers);
  Builder.SetInsertPoint(Suspends);
  Builder.CreateRetVoid();
  Builder.SetInsertPoint(Transfers);
  createTransfer(Builder, *Next);
  copySubprogram(Resume, Step);
  return Step;
}

void mergeStepBack(Function &Step) {
  assert(hasVariantType(Step) && "not a step function");
  auto *Call =
      Step.hasOneUse() ? dyn_cast<CallBase>(Step.user_back()) : nullptr;
  if (!Call || Call->getCalledFunction() != &Step)
    return;
  Function &Caller = *Call->getFunction();
  StringRef Name = Step.getName();
  InlineFunctionInfo Info;
  if (Name.consume_back(".step") &&
      Caller.getName() == (Name + ".resume").str() &&
      InlineFunction(*Call, Info, /*MergeAttributes=*/true).isSuccess())
    Step.eraseFromParent();
}

} // namespace must_elide
