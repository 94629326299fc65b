//===- GivenStorage.cpp - Starting a coroutine in given storage -----------===//

#include "llvm-pass/placing/GivenStorage.h"
#include "llvm-pass/placing/LifetimeCheck.h"
#include "llvm-pass/support/Functions.h"
#include "llvm/IR/Module.h"
#include "llvm/Transforms/Utils/BasicBlockUtils.h"

using namespace llvm;

namespace must_elide {

namespace {
enum StorageWord : uint8_t { OccupiedWord, CheckWord, FirstFrameWord };
} // namespace

static Align storageAlignment(const DataLayout &Layout) {
  return Align(uint64_t{FirstFrameWord} * Layout.getPointerSize());
}

static Value *wordOf(IRBuilderBase &Builder, Value *Storage, StorageWord Word) {
  return Builder.CreateConstInBoundsGEP1_32(Builder.getPtrTy(), Storage, Word);
}

uint64_t capacityFor(const Extent &Needs, const DataLayout &Layout) {
  Align Has = storageAlignment(Layout);
  return Needs.Size + std::max(Needs.Alignment, Has).value() - Has.value();
}

static SmallVector<Type *> checkParameters(const Function &F) {
  Type *Pointer = PointerType::getUnqual(F.getContext());
  return {Pointer, Pointer, F.getDataLayout().getIntPtrType(Pointer)};
}

GivenStorage::GivenStorage(Function &Caller, const Mark &Site,
                           const Extent &Needs)
    : Site(Site), Needs(Needs),
      Check(createCheckFunction(Caller, checkParameters(Caller))) {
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
  Value *Bytes = wordOf(Builder, Storage, FirstFrameWord);
  return Needs.Alignment <= storageAlignment(Layout)
             ? Bytes
             : alignUp(Builder, *Bytes, Needs.Alignment);
}

void GivenStorage::checkLastOccupant(Value *Storage, CallBase &Call) const {
  SmallVector<OperandBundleDef, 1> Funclet = funcletOf(Call);
  IRBuilder<> Builder(&Call, /*FPMathTag=*/nullptr, Funclet);
  auto LoadAndGoOnIfSet = [&](Value *Word) {
    Value *Content = Builder.CreateLoad(Builder.getPtrTy(), Word);
    Value *IsSet = Builder.CreateIsNotNull(Content);
    Builder.SetInsertPoint(SplitBlockAndInsertIfThen(
        IsSet, Builder.GetInsertPoint(), /*Unreachable=*/false));
    return Content;
  };
  LoadAndGoOnIfSet(LoadAndGoOnIfSet(wordOf(Builder, Storage, OccupiedWord)));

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
  Value *Occupied = wordOf(Builder, Storage, CheckWord);
  Builder.CreateStore(&Check, Occupied);
  if (Needs.Frames.size() == 1)
    Occupied = destroyWord(Builder, Slot, Needs.Frames.front());
  Builder.CreateStore(Occupied, wordOf(Builder, Storage, OccupiedWord));
  return Slot;
}

} // namespace must_elide
