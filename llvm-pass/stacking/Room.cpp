//===- Room.cpp - Free memory on the frame stack --------------------------===//

#include "llvm-pass/stacking/Room.h"
#include "llvm/IR/MDBuilder.h"

using namespace llvm;

namespace must_elide {

StructType *Room::type(LLVMContext &Context) {
  Type *Pointer = PointerType::getUnqual(Context);
  return StructType::get(Pointer, Pointer);
}

Room Room::none(LLVMContext &Context) {
  Value *Null = ConstantPointerNull::get(PointerType::getUnqual(Context));
  return {Null, Null};
}

Room Room::behind(IRBuilderBase &Builder, Value &Slot, Value &Bytes, Value &End,
                  Value &IsLent) {
  auto IfLent = [&](Value *Word) {
    auto *Choice = SelectInst::Create(&IsLent, Word,
                                      Constant::getNullValue(Word->getType()));
    Choice->setMetadata(
        LLVMContext::MD_prof,
        MDBuilder(Builder.getContext()).createLikelyBranchWeights());
    return Builder.Insert(Choice);
  };
  return {IfLent(Builder.CreatePtrAdd(&Slot, &Bytes)), IfLent(&End)};
}

Value *secondWord(IRBuilderBase &Builder, Value &Of) {
  return Builder.CreateConstInBoundsGEP1_32(Builder.getPtrTy(), &Of, 1);
}

Room Room::load(IRBuilderBase &Builder, Value &From) {
  Type *Pointer = Builder.getPtrTy();
  return {Builder.CreateLoad(Pointer, &From, "top"),
          Builder.CreateLoad(Pointer, secondWord(Builder, From), "end")};
}

void Room::store(IRBuilderBase &Builder, Value &To) const {
  Builder.CreateStore(Top, &To);
  Builder.CreateStore(End, secondWord(Builder, To));
}

Value *Room::bytes(IRBuilderBase &Builder) const {
  Type *Size = Builder.getIntPtrTy(Builder.GetInsertBlock()->getDataLayout());
  return Builder.CreateSub(Builder.CreatePtrToInt(End, Size),
                           Builder.CreatePtrToInt(Top, Size));
}

// `Top + Bytes` could wrap round the address space. The difference cannot, and
// is not positive for a null end, whose top is a small number. A room of half
// the address space only seems to be full.
Value *Room::holds(IRBuilderBase &Builder, Value &Bytes, bool MayBeZero) const {
  Value *Fits = Builder.CreateICmpSGE(bytes(Builder), &Bytes, "fits");
  return MayBeZero ? Builder.CreateAnd(Builder.CreateIsNotNull(End), Fits)
                   : Fits;
}

} // namespace must_elide
