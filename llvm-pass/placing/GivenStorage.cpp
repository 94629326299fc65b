//===- GivenStorage.cpp - Starting a coroutine in given storage -----------===//

#include "llvm-pass/placing/GivenStorage.h"
#include "llvm-pass/placing/LifetimeCheck.h"
#include "llvm-pass/support/Functions.h"
#include "llvm/IR/Module.h"
#include "llvm/Transforms/Utils/BasicBlockUtils.h"

using namespace llvm;

namespace must_elide {

namespace {
enum StorageWord : uint8_t { OccupiedWord, CheckWord, FirstFreeWord };
} // namespace

static Align storageAlignment(const DataLayout &Layout) {
  return Align(uint64_t{FirstFreeWord} * Layout.getPointerSize());
}

static Value *wordOf(IRBuilderBase &Builder, Value *Storage, unsigned Word) {
  return Builder.CreateConstInBoundsGEP1_32(Builder.getPtrTy(), Storage, Word);
}

/// The bytes before the slot that list the frames of \p Needs.
static uint64_t listBytes(const Extent &Needs, const DataLayout &Layout) {
  if (Needs.Frames.size() < 2)
    return 0;
  return alignTo((Needs.Frames.size() + 1) * Layout.getPointerSize(),
                 storageAlignment(Layout));
}

uint64_t capacityFor(const Extent &Needs, const DataLayout &Layout) {
  Align Has = storageAlignment(Layout);
  return listBytes(Needs, Layout) + Needs.Size +
         std::max(Needs.Alignment, Has).value() - Has.value();
}

/// `i1 (ptr Storage)` says whether storage that lists its frames has a live
/// one.
static Function &searchList(Module &M) {
  LLVMContext &Context = M.getContext();
  PointerType *Pointer = PointerType::getUnqual(Context);
  return getOrDefineHelper(
      M, "occupied", Type::getInt1Ty(Context), Pointer, [&](Function &F) {
        F.setDoesNotThrow();
        F.addFnAttr(Attribute::NoInline);
        auto *Start = BasicBlock::Create(Context, "", &F);
        auto *Loop = BasicBlock::Create(Context, "loop", &F);
        auto *Frame = BasicBlock::Create(Context, "frame", &F);
        auto *Done = BasicBlock::Create(Context, "done", &F);
        IRBuilder<> Builder(Start);
        Value *First = wordOf(Builder, F.getArg(0), FirstFreeWord);
        Builder.CreateBr(Loop);

        Builder.SetInsertPoint(Loop);
        PHINode *Item = Builder.CreatePHI(Pointer, 2);
        Item->addIncoming(First, Start);
        Value *Word = Builder.CreateLoad(Pointer, Item);
        Value *IsFrame = Builder.CreateIsNotNull(Word);
        Builder.CreateCondBr(IsFrame, Frame, Done);

        Builder.SetInsertPoint(Frame);
        Item->addIncoming(wordOf(Builder, Item, 1), Frame);
        Builder.CreateCondBr(
            Builder.CreateIsNull(Builder.CreateLoad(Pointer, Word)), Loop,
            Done);
        ReturnInst::Create(Context, IsFrame, Done);
      });
}

static SmallVector<Type *> checkParameters(const Function &F) {
  Type *Pointer = PointerType::getUnqual(F.getContext());
  return {Pointer, Pointer, F.getDataLayout().getIntPtrType(Pointer)};
}

GivenStorage::GivenStorage(Function &Caller, const Mark &Site,
                           const Extent &Needs)
    : Site(Site), Needs(Needs),
      Check(createCheckFunction(Caller, checkParameters(Caller))) {
  assert(Site.Storage == StorageKind::Given &&
         capacityFor(Needs, Caller.getDataLayout()) <= Site.Capacity &&
         "a call that does not fit allocates");
  Instruction *Return = Check.getEntryBlock().getTerminator();
  Value *Slot = slotIn(Check.getArg(0), *Return);
  CheckText Note = {Check.getArg(1), Check.getArg(2)};
  Instruction *Ends = nullptr, *IsReused = nullptr;
  SplitBlockAndInsertIfThenElse(IRBuilder<>(Return).CreateIsNull(Note.Data),
                                Return->getIterator(), &Ends, &IsReused);
  emitCheck(*Ends, CheckKind::End, Slot, Site, Needs.Frames);
  emitCheck(*IsReused, CheckKind::Reuse, Slot, Site, Needs.Frames, Note);
}

Value *GivenStorage::slotIn(Value *Storage, Instruction &Before) const {
  const DataLayout &Layout = Before.getDataLayout();
  IRBuilder<> Builder(&Before);
  Value *Bytes = wordOf(Builder, Storage,
                        FirstFreeWord +
                            listBytes(Needs, Layout) / Layout.getPointerSize());
  return Needs.Alignment <= storageAlignment(Layout)
             ? Bytes
             : alignUp(Builder, *Bytes, Needs.Alignment);
}

void GivenStorage::checkLastOccupant(Value *Storage, CallBase &Call) const {
  SmallVector<OperandBundleDef, 1> Funclet = funcletOf(Call);
  IRBuilder<> Builder(&Call, /*FPMathTag=*/nullptr, Funclet);
  auto GoOnIf = [&](Value *Condition) {
    Builder.SetInsertPoint(SplitBlockAndInsertIfThen(
        Condition, Builder.GetInsertPoint(), /*Unreachable=*/false));
  };
  Value *Occupied = Builder.CreateLoad(Builder.getPtrTy(),
                                       wordOf(Builder, Storage, OccupiedWord));
  GoOnIf(Builder.CreateIsNotNull(Occupied));
  GoOnIf(Builder.CreateIsNotNull(
      Builder.CreateLoad(Builder.getPtrTy(), Occupied)));

  BasicBlock *Unlisted = Builder.GetInsertBlock();
  Instruction *Join = &*Builder.GetInsertPoint();
  GoOnIf(Builder.CreateICmpEQ(Occupied, Storage));
  CallInst *IsListed =
      Builder.CreateCall(&searchList(*Call.getModule()), Storage);
  Builder.SetInsertPoint(Join);
  PHINode *IsLive = Builder.CreatePHI(Builder.getInt1Ty(), 2);
  IsLive->addIncoming(Builder.getTrue(), Unlisted);
  IsLive->addIncoming(IsListed, IsListed->getParent());
  GoOnIf(IsLive);

  CheckText Note = createCheckText(
      Builder, (Site.At ? Site.At.str() + ": " : "") +
                   "must-elide: it is reused by this call to '" + Site.Callee +
                   "'\n");
  Value *LastCheck =
      Builder.CreateLoad(Check.getType(), wordOf(Builder, Storage, CheckWord));
  Builder
      .CreateCall(Check.getFunctionType(), LastCheck,
                  {Storage, Note.Data, Note.Size})
      ->setDoesNotThrow();
}

void GivenStorage::record(Value *Storage, Value *Slot, CallBase &Call) const {
  IRBuilder<> Builder(&Call);
  Value *Null = ConstantPointerNull::get(Builder.getPtrTy());
  Value *Occupied = Null;
  if (Needs.Frames.size() == 1) {
    Occupied = destroyWord(Builder, Slot, Needs.Frames.front());
  } else if (!Needs.Frames.empty()) {
    Occupied = Storage;
    unsigned Word = FirstFreeWord;
    for (uint64_t Frame : Needs.Frames)
      Builder.CreateStore(destroyWord(Builder, Slot, Frame),
                          wordOf(Builder, Storage, Word++));
    Builder.CreateStore(Null, wordOf(Builder, Storage, Word));
  }
  Builder.CreateStore(&Check, wordOf(Builder, Storage, CheckWord));
  Builder.CreateStore(Occupied, wordOf(Builder, Storage, OccupiedWord));
}

Value *GivenStorage::enter(CallBase &Call) const {
  Value *Storage = slotOf(Call);
  checkLastOccupant(Storage, Call);

  // The last frame had objects of other types in these bytes, and type-based
  // alias analysis must not move their accesses past this point.
  IRBuilder<> Builder(&Call);
  Builder.CreateFence(AtomicOrdering::SequentiallyConsistent,
                      SyncScope::SingleThread);

  // A forwarder need not start all the frames that it has room for.
  Value *Slot = slotIn(Storage, Call);
  emitCheck(Call, CheckKind::Clear, Slot, Site, Needs.Frames);
  record(Storage, Slot, Call);
  return Slot;
}

} // namespace must_elide
