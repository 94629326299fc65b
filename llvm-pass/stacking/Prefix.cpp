//===- Prefix.cpp - Where a function's descriptor lies --------------------===//

#include "llvm-pass/stacking/Prefix.h"
#include "llvm-pass/support/Functions.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/IR/IRBuilder.h"
#include "llvm/IR/InlineAsm.h"
#include "llvm/IR/Module.h"
#include "llvm/Support/MD5.h"

using namespace llvm;

namespace must_elide {

static constexpr uint64_t SanitizerBytes = 8;

bool isSanitized(const Function &F) {
  return F.hasMetadata(LLVMContext::MD_func_sanitize);
}

// That is the smallest page, or the smallest region of a memory protection
// unit.
Align protectionGranule(const Module &M) {
  return Align(hasOperatingSystem(M) ? 4096 : 32);
}

bool alignmentDescribesAddress(const Module &M) {
  return M.getDataLayout().getFunctionPtrAlignType() ==
         DataLayout::FunctionPtrAlignType::MultipleOfFunctionAlign;
}

static uint64_t distanceFor(const Function &F) {
  return isSanitized(F) ? SanitizedDistance : UsualDistance;
}

/// All that lies before \p F, the sanitizer's bytes included.
static uint64_t prefixBytes(const Function &F) {
  return alignTo(distanceFor(F), F.getAlign().valueOrOne());
}

static Align blockFor(const Function &F) {
  return Align(NextPowerOf2(prefixBytes(F)));
}

/// In a section that the program has named, only a comdat sets a function
/// apart. LTO drops that when it makes the function internal.
static bool canStartSection(const Function &F) {
  return !F.hasSection() || !F.getParent()->getModuleFlag("EnableSplitLTOUnit");
}

bool canHavePrefix(const Function &F) {
  const Module &M = *F.getParent();
  return !F.hasPrefixData() && blockFor(F) <= protectionGranule(M) &&
         (!alignmentDescribesAddress(M) || canStartSection(F));
}

static void giveOwnSection(Function &F) {
  Module &M = *F.getParent();
  if (F.hasComdat())
    return;
  if (F.hasSection()) {
    F.setComdat(M.getOrInsertComdat(F.getName()));
    F.getComdat()->setSelectionKind(Comdat::NoDeduplicate);
    return;
  }
  // As under -ffunction-sections. But LTO may bring the local functions of two
  // modules together, and renames only the functions.
  std::string Name =
      (".text." + GlobalValue::dropLLVMManglingEscape(F.getName())).str();
  if (F.hasLocalLinkage())
    Name += "." + utohexstr(MD5Hash(M.getSourceFileName()));
  F.setSection(Name);
}

/// Aligns the prefix of \p F without a word to LLVM, by making it the start of
/// a section that has \p Alignment.
static void startAlignedSection(Function &F, Align Alignment) {
  giveOwnSection(F);

  // An assembler raises a section's alignment to that of each directive in it.
  // This one may skip a single byte, so between instructions it adds nothing.
  IRBuilder<> Builder(&*F.getEntryBlock().getFirstNonPHIOrDbgOrAlloca());
  CallInst *Directive = Builder.CreateCall(
      InlineAsm::get(FunctionType::get(Builder.getVoidTy(), /*isVarArg=*/false),
                     ".p2align " + utostr(Log2(Alignment)) + ",,1", "",
                     /*hasSideEffects=*/true));
  Directive->setDoesNotThrow();
  Directive->addFnAttr(Attribute::WillReturn);
  Directive->setOnlyAccessesInaccessibleMemory();
  if (F.hasFnAttribute(Attribute::Memory))
    F.setMemoryEffects(F.getMemoryEffects() | Directive->getMemoryEffects());
}

void setPrefix(Function &F, Constant &Signature, Constant &Offset) {
  assert(!F.isDeclaration() && canHavePrefix(F));
  Align Block = blockFor(F);
  SmallVector<Constant *, 4> Parts;
  auto Pad = [&](uint64_t Bytes) {
    if (Bytes)
      Parts.push_back(Constant::getNullValue(
          ArrayType::get(Type::getInt8Ty(F.getContext()), Bytes)));
  };
  Pad(prefixBytes(F) - distanceFor(F));
  Parts.append({&Signature, &Offset});
  if (isSanitized(F))
    Pad(SanitizedDistance - DescriptorBytes - SanitizerBytes);
  F.setPrefixData(ConstantStruct::getAnon(Parts));
  assert(F.getDataLayout().getTypeAllocSize(F.getPrefixData()->getType()) ==
             prefixBytes(F) - (isSanitized(F) ? SanitizerBytes : 0) &&
         "the function would not be where its callers look");

  if (alignmentDescribesAddress(*F.getParent()))
    startAlignedSection(F, Block);
  else
    F.setAlignment(Block);
}

} // namespace must_elide
