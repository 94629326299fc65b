//===- Descriptor.cpp - What a function publishes -------------------------===//

#include "llvm-pass/stacking/Descriptor.h"
#include "llvm-pass/support/Calls.h"
#include "llvm-pass/support/Compat.h"
#include "llvm-pass/support/Functions.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/IR/MDBuilder.h"
#include "llvm/IR/Module.h"
#include "llvm/Transforms/Utils/ModuleUtils.h"

using namespace llvm;

namespace must_elide {

/// The signature of version 1, and the flags in it.
static constexpr uint32_t SignatureV1 = 0xf1e51d60;
static constexpr uint32_t ForStackFlag = 1;
/// AddressSanitizer poisons dead frames, and only code that has it lifts that.
static constexpr uint32_t PoisonsFlag = 2;

/// The section for variables that are not emitted.
static constexpr StringLiteral MetadataSection = "llvm.metadata";

namespace {
/// The signature starts a block of Alignment bytes, and the function starts in
/// the same block. So no reader leaves the page of the address that it has.
struct PrefixShape {
  uint64_t Distance, Alignment;
};
} // namespace

static constexpr PrefixShape UsualShape = {8, 16};
/// -fsanitize=function takes the last eight bytes.
static constexpr PrefixShape SanitizedShape = {24, 32};

Align stackAlignment(const Module &M) {
  return Align(uint64_t{2} * M.getDataLayout().getPointerSize());
}

FunctionType *entryType(FunctionType &Ordinary) {
  SmallVector<Type *> Params(Ordinary.params());
  Params.append(2, PointerType::getUnqual(Ordinary.getContext()));
  return FunctionType::get(Ordinary.getReturnType(), Params,
                           Ordinary.isVarArg());
}

std::string boundSymbol(const GlobalValue &F, uint64_t Bound) {
  return (F.getName() + ".must_elide_v1." + utostr(Bound)).str();
}

bool supportsDescriptors(const Function &F) {
  const Module &M = *F.getParent();
  Triple Target = targetOf(M);
  bool CodeIsReadable =
      (Target.isX86() || Target.isAArch64() || Target.isARM() ||
       Target.isThumb() || Target.isRISCV()) &&
      (Target.isOSLinux() || Target.isOSFreeBSD() || !hasOperatingSystem(M)) &&
      !Target.isAndroid() &&
      !F.getFnAttribute("target-features")
           .getValueAsString()
           .contains("+execute-only");
  return CodeIsReadable && Target.isOSBinFormatELF() &&
         !F.hasFnAttribute("ptrauth-calls") && !M.getModuleFlag("kcfi") &&
         !F.hasFnAttribute("patchable-function-prefix");
}

/// For devirtualisation and CFI, ThinLTO moves vtables to a module of their
/// own.
static bool isSplitForThinLTO(const Module &M) {
  auto Flag = [&](StringRef Name) {
    return mdconst::dyn_extract_or_null<ConstantInt>(M.getModuleFlag(Name));
  };
  const ConstantInt *Splits = Flag("EnableSplitLTOUnit"),
                    *Thin = Flag("ThinLTO");
  return Splits && !Splits->isZero() && (!Thin || !Thin->isZero());
}

// The split copies the prefix data of the functions that it names, and crashes.
bool supportsVirtualDescriptors(const Function &F) {
  return supportsDescriptors(F) && !isSplitForThinLTO(*F.getParent());
}

/// Whether a vtable may name \p C; or a virtual function that goes with it, as
/// one does whose result may be a constant integer.
static bool mayGoWithVtables(const Constant &C) {
  return any_of(C.uses(), [](const Use &U) {
    if (const auto *Variable = dyn_cast<GlobalVariable>(U.getUser()))
      return Variable->getSection() != MetadataSection;
    const auto *I = dyn_cast<Instruction>(U.getUser());
    if (!I)
      return !isa<Function>(U.getUser()) &&
             mayGoWithVtables(*cast<Constant>(U.getUser()));
    const auto *Call = dyn_cast<CallBase>(I);
    return I->getFunction()->getReturnType()->isIntegerTy() &&
           !(Call && Call->isCallee(&U) && Call->mayWriteToMemory());
  });
}

bool canHaveDescriptor(const Function &F) {
  return !F.hasPrefixData() && supportsDescriptors(F) &&
         (supportsVirtualDescriptors(F) || !mayGoWithVtables(F));
}

/// Under control-flow integrity a function's address is that of a stub. A
/// split unit may have that from another.
static Constant *addressOfCode(Function &F) {
  if (!F.getParent()->getModuleFlag("CFI Canonical Jump Tables") &&
      !F.hasMetadata(LLVMContext::MD_type) &&
      !isSplitForThinLTO(*F.getParent()))
    return &F;
  // GlobalDCE crashes on a dead function that a `no_cfi` names.
  if (none_of(F.users(), IsaPred<NoCFIValue>)) {
    auto *Keeper = new GlobalVariable(
        *F.getParent(), F.getType(), /*isConstant=*/true,
        GlobalValue::PrivateLinkage, NoCFIValue::get(&F), "must_elide.kept");
    Keeper->setSection(MetadataSection);
    appendToCompilerUsed(*F.getParent(), Keeper);
  }
  return NoCFIValue::get(&F);
}

static uint32_t stackSignature(bool Poisons) {
  return SignatureV1 | ForStackFlag | (Poisons ? PoisonsFlag : 0);
}

void attachDescriptor(Function &F, Function &Entry, const Descriptor &Says) {
  const Module &M = *F.getParent();
  IntegerType *Word = Type::getInt32Ty(F.getContext());
  IntegerType *Address = M.getDataLayout().getIntPtrType(F.getContext());
  PrefixShape Shape = F.hasMetadata(LLVMContext::MD_func_sanitize)
                          ? SanitizedShape
                          : UsualShape;
  Constant *Offset = ConstantExpr::getSub(
      ConstantExpr::getPtrToInt(&Entry, Address),
      ConstantExpr::getPtrToInt(addressOfCode(F), Address));
  SmallVector<Constant *> Words = {
      ConstantInt::get(Word, Says.ForStack ? stackSignature(Says.Poisons)
                                           : SignatureV1),
      ConstantExpr::getTruncOrBitCast(Offset, Word)};
  if (Shape.Distance != UsualShape.Distance)
    Words.append(2, ConstantInt::get(Word, 0));
  F.setPrefixData(ConstantStruct::getAnon(Words));
  F.setAlignment(std::max(F.getAlign().valueOrOne(), Align(Shape.Alignment)));
  // The offset would be wrong for a copy that the linker's optimiser made.
  F.addFnAttr(Attribute::NoDuplicate);

  Entry.setPrefixData(ConstantStruct::getAnon(
      {ConstantInt::get(Word, Says.Bytes),
       ConstantInt::get(Word, static_cast<uint32_t>(Says.Room))}));
  Entry.setAlignment(Align(4));
  // MergeFunctions compares attributes, and not prefix data.
  for (Function *Described : {&F, &Entry})
    Described->addFnAttr("must-elide-described", Described->getName());
}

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

static void defineFind(Function &Find, bool ForStack) {
  const Module &M = *Find.getParent();
  LLVMContext &Context = M.getContext();
  IRBuilder<> Builder(BasicBlock::Create(Context, "", &Find));
  Value *Callee = Find.getArg(0);
  IntegerType *Address = M.getDataLayout().getIntPtrType(Context);
  // There LLVM takes a function's alignment to be that of its address, and not
  // that of its prefix.
  if (M.getDataLayout().getFunctionPtrAlignType() ==
      DataLayout::FunctionPtrAlignType::MultipleOfFunctionAlign)
    Callee = createOpaqueCopy(Builder, *Callee);
  Value *Code =
      firstByte(Builder, *Builder.CreateIntToPtr(Callee, Builder.getPtrTy()));

  // Only a bound is worth the second look in a unit with no such sanitizer.
  SmallVector<PrefixShape, 2> Shapes = {UsualShape};
  if (!ForStack || any_of(M, [](const Function &F) {
        return F.hasMetadata(LLVMContext::MD_func_sanitize);
      }))
    Shapes.push_back(SanitizedShape);

  MDNode *Likely = MDBuilder(Context).createLikelyBranchWeights();
  for (PrefixShape Shape : Shapes) {
    auto *Read = BasicBlock::Create(Context, "read", &Find);
    auto *Found = BasicBlock::Create(Context, "found", &Find);
    auto *Next = BasicBlock::Create(Context, "next", &Find);
    Value *Place = Builder.CreateAnd(Builder.CreatePtrToInt(Code, Address),
                                     Shape.Alignment - 1);
    Builder.CreateCondBr(
        Builder.CreateICmpEQ(Place, ConstantInt::get(Address, Shape.Distance)),
        Read, Next, Likely);

    Builder.SetInsertPoint(Read);
    Value *Signature = loadBefore(Builder, *Code, Shape.Distance);
    if (!ForStack)
      Signature = Builder.CreateAnd(Signature, ~(ForStackFlag | PoisonsFlag));
    Builder.CreateCondBr(
        hasSignature(Builder, *Signature,
                     ForStack ? stackSignature(usesAddressSanitizer(M))
                              : SignatureV1),
        Found, Next, Likely);

    Builder.SetInsertPoint(Found);
    Value *Offset = loadBefore(Builder, *Code, Shape.Distance - 4);
    // For Arm, LLVM 19 writes the offset with a relocation that has 31 bits.
    if (hasThumbBit(Builder))
      Offset = Builder.CreateAShr(Builder.CreateShl(Offset, 1), 1);
    Value *Entry = Builder.CreateIntToPtr(
        Builder.CreateAdd(Builder.CreatePtrToInt(Code, Address),
                          Builder.CreateSExt(Offset, Address)),
        Code->getType());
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
  // Code that is not position-independent would see a stub in the PLT.
  if (F->isDeclarationForLinker() && F->hasDefaultVisibility() &&
      hasOperatingSystem(*F->getParent()))
    F->setDSOLocal(false);
  return addressOfCode(*F);
}

Value *findEntry(IRBuilderBase &Builder, Value &Callee, bool ForStack) {
  Module &M = *Builder.GetInsertBlock()->getModule();
  Type *Address = Builder.getIntPtrTy(M.getDataLayout());
  Function &Find =
      getOrDefineHelper(M, ForStack ? "find" : "find.bounded",
                        Builder.getPtrTy(), Address, [&](Function &New) {
                          New.setDoesNotThrow();
                          defineFind(New, ForStack);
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
