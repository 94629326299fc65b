//===- FindEntry.cpp - Reading a descriptor at run time -------------------===//

#include "llvm-pass/stacking/FindEntry.h"
#include "llvm-pass/stacking/Descriptor.h"
#include "llvm-pass/stacking/Prefix.h"
#include "llvm-pass/support/Calls.h"
#include "llvm-pass/support/Compat.h"
#include "llvm-pass/support/Functions.h"
#include "llvm/IR/MDBuilder.h"
#include "llvm/IR/Module.h"

using namespace llvm;

namespace must_elide {

static bool hasThumbBit(IRBuilderBase &Builder) {
  Triple Target = targetOf(*Builder.GetInsertBlock()->getModule());
  return Target.isARM() || Target.isThumb();
}

static Value *firstByte(IRBuilderBase &Builder, Value &Code) {
  if (!hasThumbBit(Builder))
    return &Code;
  return Builder.CreateIntToPtr(
      Builder.CreateAnd(Builder.CreatePtrToInt(&Code, Builder.getInt32Ty()),
                        ~uint32_t{1}),
      Code.getType());
}

static Value *loadBefore(IRBuilderBase &Builder, Value &Code,
                         uint64_t Distance) {
  Value *Offset =
      ConstantInt::getSigned(Builder.getInt32Ty(), -int64_t(Distance));
  LoadInst *Read = Builder.CreateAlignedLoad(
      Builder.getInt32Ty(), Builder.CreatePtrAdd(&Code, Offset), Align(4));
  MDNode *Empty = MDNode::get(Builder.getContext(), {});
  Read->setMetadata(LLVMContext::MD_nosanitize, Empty);
  Read->setMetadata(LLVMContext::MD_invariant_load, Empty);
  return Read;
}

/// A signature that stood in code, as an operand or in a constant pool, could
/// come to lie just before some function. So code never holds one.
static Value *hasSignature(IRBuilderBase &Builder, Value &Word,
                           uint32_t Signature) {
  auto *Negated =
      new GlobalVariable(*Builder.GetInsertBlock()->getModule(), Word.getType(),
                         /*isConstant=*/true, GlobalValue::PrivateLinkage,
                         Builder.getInt32(-Signature), "must_elide.signature");
  return Builder.CreateIsNull(Builder.CreateAdd(
      &Word, Builder.CreateLoad(Word.getType(), Negated, /*isVolatile=*/true)));
}

namespace {
/// A place where a descriptor may lie: Distance bytes before a function, if
/// that is still inside the function's aligned block of Block bytes.
struct Place {
  uint64_t Distance;
  Align Block;
};
} // namespace

/// Each place costs code at every call. So a call on the frame stack looks only
/// where the descriptors of its own unit may be, while a bound is a guarantee.
static SmallVector<Place, 2> placesToSearch(const Module &M, bool ForStack) {
  bool MayBeAligned = !ForStack || any_of(M, [](const Function &F) {
    return F.getAlign().valueOrOne() > DescriptorAlignment;
  });
  auto At = [&](uint64_t Distance) {
    return Place{Distance, MayBeAligned ? protectionGranule(M)
                                        : Align(NextPowerOf2(Distance))};
  };
  SmallVector<Place, 2> Places = {At(UsualDistance)};
  if (!ForStack || any_of(M, isSanitized))
    Places.push_back(At(SanitizedDistance));
  return Places;
}

/// Whether a function at \p Code may have a descriptor in \p Where. If so,
/// those bytes can be read.
static Value *mayHaveDescriptor(IRBuilderBase &Builder, Value &Code,
                                Place Where) {
  Type *Address =
      Builder.getIntPtrTy(Builder.GetInsertBlock()->getDataLayout());
  Value *InBlock = Builder.CreateAnd(Builder.CreatePtrToInt(&Code, Address),
                                     Where.Block.value() - 1);
  Constant *Distance = ConstantInt::get(Address, Where.Distance);
  if (Where.Block.value() == Where.Distance + DescriptorAlignment.value())
    return Builder.CreateICmpEQ(InBlock, Distance);
  Value *IsAligned = Builder.CreateIsNull(
      Builder.CreateAnd(InBlock, DescriptorAlignment.value() - 1));
  return Builder.CreateAnd(IsAligned, Builder.CreateICmpUGE(InBlock, Distance));
}

/// The address that is as far from \p Code as the word at \p Distance says.
static Value *followOffset(IRBuilderBase &Builder, Value &Code,
                           uint64_t Distance) {
  Type *Address =
      Builder.getIntPtrTy(Builder.GetInsertBlock()->getDataLayout());
  Value *Offset = loadBefore(Builder, Code, Distance);
  // On Arm the format gives the offset 31 bits, which R_ARM_PREL31 can fill.
  if (hasThumbBit(Builder))
    Offset = Builder.CreateAShr(Builder.CreateShl(Offset, 1), 1);
  return Builder.CreateIntToPtr(
      Builder.CreateAdd(Builder.CreatePtrToInt(&Code, Address),
                        Builder.CreateSExt(Offset, Address)),
      Code.getType());
}

static void defineFind(Function &Find, uint32_t Wanted) {
  bool ForStack = Wanted != SignatureV1;
  const Module &M = *Find.getParent();
  LLVMContext &Context = M.getContext();
  IRBuilder<> Builder(BasicBlock::Create(Context, "", &Find));
  Value *Callee = Find.getArg(0);
  // Version 1 lets a unit state the alignment of a prefix as its function's.
  // If LTO brings in such a callee, LLVM must not fold the test of its address.
  if (alignmentDescribesAddress(M))
    Callee = createOpaqueCopy(Builder, *Callee);
  Value *Code =
      firstByte(Builder, *Builder.CreateIntToPtr(Callee, Builder.getPtrTy()));

  MDNode *Likely = MDBuilder(Context).createLikelyBranchWeights();
  for (Place Where : placesToSearch(M, ForStack)) {
    auto *Next = BasicBlock::Create(Context, "next", &Find);
    auto Require = [&](Value *Condition, StringRef Name) {
      auto *Passed = BasicBlock::Create(Context, Name, &Find, Next);
      Builder.CreateCondBr(Condition, Passed, Next, Likely);
      Builder.SetInsertPoint(Passed);
    };
    Require(mayHaveDescriptor(Builder, *Code, Where), "read");

    // Here may lie the descriptor of a short function that comes before the
    // callee. Then code follows it, and not padding.
    if (Where.Distance > DescriptorBytes)
      Require(Builder.CreateIsNull(
                  loadBefore(Builder, *Code, Where.Distance - DescriptorBytes)),
              "padded");

    Value *Signature = loadBefore(Builder, *Code, Where.Distance);
    if (!ForStack)
      Signature = Builder.CreateAnd(Signature, ~(ForStackFlag | PoisonsFlag));
    Require(hasSignature(Builder, *Signature, Wanted), "found");

    Value *Entry = followOffset(Builder, *Code, Where.Distance - 4);
    Builder.CreateAssumption(Builder.CreateIsNotNull(Entry));
    Builder.CreateRet(Entry);
    Builder.SetInsertPoint(Next);
  }
  Builder.CreateRet(ConstantPointerNull::get(Builder.getPtrTy()));
}

Value *addressToSearch(Value &Callee) {
  auto *F = dyn_cast<Function>(&Callee);
  if (!F)
    return &Callee;
  assert(!F->hasAvailableExternallyLinkage() &&
         "the ordinary call may be inlined, and then needs no symbol");
  // Code that is not position-independent would see a stub in the PLT.
  if (F->isDeclarationForLinker() && F->hasDefaultVisibility() &&
      hasOperatingSystem(*F->getParent()))
    F->setDSOLocal(false);
  return addressOfCode(*F);
}

Value *findEntry(IRBuilderBase &Builder, Value &Callee, uint32_t Signature) {
  Module &M = *Builder.GetInsertBlock()->getModule();
  Type *Address = Builder.getIntPtrTy(M.getDataLayout());
  Function &Find =
      getOrDefineHelper(M, Signature != SignatureV1 ? "find" : "find.bounded",
                        Builder.getPtrTy(), Address, [&](Function &New) {
                          New.setDoesNotThrow();
                          defineFind(New, Signature);
                        });
  return Builder.CreateCall(&Find, Builder.CreatePtrToInt(&Callee, Address),
                            "entry");
}

Value *loadBytes(IRBuilderBase &Builder, Value &Entry) {
  return Builder.CreateZExt(
      loadBefore(Builder, *firstByte(Builder, Entry), 8),
      Builder.getIntPtrTy(Builder.GetInsertBlock()->getDataLayout()));
}

Value *loadRoomUse(IRBuilderBase &Builder, Value &Entry) {
  return loadBefore(Builder, *firstByte(Builder, Entry), 4);
}

} // namespace must_elide
