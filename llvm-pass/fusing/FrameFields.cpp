//===- FrameFields.cpp - What each instruction does to a frame ------------===//

#include "llvm-pass/fusing/FrameFields.h"
#include "llvm-pass/fusing/PrivateLoads.h"
#include "llvm-pass/placing/Boundaries.h"
#include "llvm-pass/support/Compat.h"
#include "llvm-pass/support/CoroIntrinsics.h"
#include "llvm/Analysis/ValueTracking.h"
#include "llvm/IR/IRBuilder.h"
#include "llvm/IR/InlineAsm.h"
#include "llvm/IR/InstIterator.h"
#include "llvm/IR/IntrinsicInst.h"
#include "llvm/IR/Module.h"

using namespace llvm;

namespace must_elide {

/// Bounds the work for each instruction.
static constexpr unsigned MaxFields = 256;

namespace {
struct ByteRange {
  int64_t Begin, End;
};
} // namespace

std::optional<int64_t> offsetInFrame(const Value &Pointer, const Value &Frame,
                                     const DataLayout &Layout) {
  int64_t Offset = 0;
  if (GetPointerBaseWithConstantOffset(&Pointer, Offset, Layout) != &Frame)
    return std::nullopt;
  return Offset;
}

/// The bytes of \p Frame that \p I accesses, if it is a plain access to them.
static std::optional<ByteRange> rangeOf(const Instruction &I,
                                        const Value &Frame) {
  if (I.isAtomic() || I.isVolatile() ||
      !isa<LoadInst, StoreInst, MemSetInst>(I))
    return std::nullopt;
  MemoryLocation Access = isa<MemSetInst>(I)
                              ? MemoryLocation::getForDest(&cast<MemSetInst>(I))
                              : MemoryLocation::get(&I);
  std::optional<int64_t> Offset =
      offsetInFrame(*Access.Ptr, Frame, I.getDataLayout());
  if (!Offset || !Access.Size.isPrecise() || Access.Size.isScalable())
    return std::nullopt;
  auto Size = static_cast<int64_t>(Access.Size.getValue().getFixedValue());
  return {{*Offset, *Offset + Size}};
}

void FrameFields::addField(Instruction &Access) {
  std::optional<ByteRange> Bytes = rangeOf(Access, frame());
  if (!Bytes)
    return;
  std::pair Key(Bytes->Begin, getLoadStoreType(&Access));
  if (!IndexOf.contains(Key)) {
    if (Fields.size() == MaxFields)
      return;
    IndexOf[Key] = Fields.size();
    Fields.push_back(
        {Bytes->Begin, Bytes->End, Key.second, getLoadStoreAlignment(&Access),
         MemoryLocation(getLoadStorePointerOperand(&Access),
                        LocationSize::precise(Bytes->End - Bytes->Begin)),
         std::nullopt});
  }
  Field &Same = Fields[IndexOf[Key]];
  Same.Alignment = std::min(Same.Alignment, getLoadStoreAlignment(&Access));
  if (MDNode *Type = Access.getMetadata(LLVMContext::MD_tbaa);
      isa<LoadInst>(Access) && !isPrivateLoad(Access))
    Same.ReadAs = MDNode::getMostGenericTBAA(Same.ReadAs.value_or(Type), Type);
}

bool isAsmWithoutMemory(const Instruction &I) {
  const auto *Call = dyn_cast<CallInst>(&I);
  const auto *Asm =
      Call ? dyn_cast<InlineAsm>(Call->getCalledOperand()) : nullptr;
  return Asm && !StringRef(Asm->getConstraintString()).contains("{memory}") &&
         none_of(Call->args(), [](const Use &Argument) {
           return Argument->getType()->isPointerTy();
         });
}

// Alias analysis says of a function with an atomic on its argument only that it
// accesses that argument.
bool mayHandOverMemory(const Instruction &I) {
  if (I.isAtomic() || I.isVolatile())
    return true;
  const auto *Call = dyn_cast<CallBase>(&I);
  return Call && !Call->getIntrinsicID() && !Call->isInlineAsm() &&
         !Call->hasFnAttr(Attribute::NoSync) && !Call->onlyReadsMemory() &&
         !Call->onlyAccessesInaccessibleMemory();
}

bool accessesSmallGlobal(const Instruction &I, uint64_t FrameBytes) {
  const Value *Pointer = getLoadStorePointerOperand(&I);
  if (!Pointer)
    return false;
  const Value *Object = getUnderlyingObject(Pointer);
  if (isIntrinsic(Object, Intrinsic::threadlocal_address))
    Object = cast<CallBase>(Object)->getArgOperand(0);
  const auto *Global = dyn_cast<GlobalVariable>(Object);
  return Global && Global->hasDefinitiveInitializer() &&
         Global->getDataLayout().getTypeAllocSize(Global->getValueType()) <
             FrameBytes;
}

static bool leavesFunction(const Instruction &I) {
  // Nothing is to come between the two calls of a transfer.
  const auto *Call = dyn_cast_if_present<CallInst>(
      isIntrinsic(&I, Intrinsic::coro_subfn_addr) ? I.getNextNode() : &I);
  return I.mayThrow() || (Call && Call->isMustTailCall()) ||
         (I.isTerminator() && !isa<BranchInst, SwitchInst>(I));
}

/// Whether \p Assignment may change what the loads of \p F read.
static bool mayAssign(const Instruction &Assignment, const Field &F,
                      AAResults &AA) {
  if (!F.ReadAs)
    return false;
  MemoryLocation Read = F.Location;
  Read.AATags.TBAA = *F.ReadAs;
  return isModSet(AA.getModRefInfo(&Assignment, Read));
}

FieldEffect FrameFields::effectOf(Instruction &I, AAResults &AA) const {
  BitVector None(size());
  FieldEffect E{&I, None, None, None, std::nullopt};
  if (std::optional<ByteRange> Bytes = rangeOf(I, frame())) {
    for (auto [Index, Other] : enumerate(Fields)) {
      if (Other.End <= Bytes->Begin || Bytes->End <= Other.Begin)
        continue;
      bool Covers = Bytes->Begin <= Other.Begin && Other.End <= Bytes->End;
      bool Writes = !isa<LoadInst>(I);
      E.Overwrites[Index] = Writes && Covers;
      E.Clobbers[Index] = Writes && !Covers;
      E.Needs[Index] = !Writes || !Covers;
    }
    if (!isa<MemSetInst>(I))
      if (auto Same = IndexOf.find({Bytes->Begin, getLoadStoreType(&I)});
          Same != IndexOf.end())
        E.Own = Same->second;
  } else if (mayHandOverMemory(I)) {
    E.Needs.set();
    E.Clobbers.set();
  } else if (I.mayReadOrWriteMemory() && !isAsmWithoutMemory(I) &&
             !accessesSmallGlobal(I, Own.Bytes)) {
    for (auto [Index, Other] : enumerate(Fields)) {
      ModRefInfo Access = AA.getModRefInfo(&I, Other.Location);
      E.Needs[Index] = isModOrRefSet(Access);
      E.Clobbers[Index] =
          isModSet(Access) && (!isAssignment(I) || mayAssign(I, Other, AA));
    }
  }
  if (leavesFunction(I))
    E.Needs.set();
  return E;
}

FrameFields::FrameFields(Function &F, const OwnFrame &Own, AAResults &AA)
    : Own(Own) {
  for (Instruction &I : instructions(F))
    if (isa<LoadInst, StoreInst>(I))
      addField(I);
  for (Instruction &I : instructions(F))
    if ((I.mayReadOrWriteMemory() || leavesFunction(I)) && !isBoundary(I))
      if (FieldEffect E = effectOf(I, AA); E.Needs.any() || E.Overwrites.any())
        Effects[I.getParent()].push_back(std::move(E));
}

ArrayRef<FieldEffect> FrameFields::effects(const BasicBlock &BB) const {
  auto Found = Effects.find(&BB);
  return Found == Effects.end() ? ArrayRef<FieldEffect>() : Found->second;
}

void splitClearing(Function &F, Value &Frame) {
  constexpr int64_t MaxWords = 8;
  int64_t Word = F.getDataLayout().getPointerSize();
  for (Instruction &I : make_early_inc_range(instructions(F))) {
    auto *Fill = dyn_cast<MemSetInst>(&I);
    auto *Byte = Fill ? dyn_cast<ConstantInt>(Fill->getValue()) : nullptr;
    std::optional<ByteRange> Bytes =
        Byte && Byte->isZero() ? rangeOf(I, Frame) : std::nullopt;
    if (!Bytes || Bytes->End - Bytes->Begin > MaxWords * Word ||
        Fill->getDestAlign().valueOrOne() < Align(Word))
      continue;
    IRBuilder<> Builder(Fill);
    for (int64_t At = Bytes->Begin; At != Bytes->End;) {
      int64_t Size =
          std::min<int64_t>(Word, bit_floor<uint64_t>(Bytes->End - At));
      Builder.CreateAlignedStore(
          Constant::getNullValue(Builder.getIntNTy(Size * CHAR_BIT)),
          Builder.CreateConstInBoundsGEP1_64(Builder.getInt8Ty(), &Frame, At),
          Align(Size));
      At += Size;
    }
    Fill->eraseFromParent();
  }
}

} // namespace must_elide
