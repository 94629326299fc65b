//===- Descriptor.cpp - What a function publishes -------------------------===//

#include "llvm-pass/stacking/Descriptor.h"
#include "llvm-pass/stacking/Prefix.h"
#include "llvm-pass/support/Compat.h"
#include "llvm-pass/support/Functions.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/IR/Module.h"
#include "llvm/Transforms/Utils/ModuleUtils.h"

using namespace llvm;

namespace must_elide {

/// The section for variables that are not emitted.
static constexpr StringLiteral MetadataSection = "llvm.metadata";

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
  return supportsDescriptors(F) && canHavePrefix(F) &&
         (supportsVirtualDescriptors(F) || !mayGoWithVtables(F));
}

// A split unit may have control-flow integrity from another.
Constant *addressOfCode(Function &F) {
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

/// Where the code of \p F in this module starts. Most assemblers work that out
/// from the symbol. RISC-V leaves it to the linker, which may give the symbol
/// to another function, as under `--wrap`. A comdat goes with its symbol.
static Constant *startOfDefinition(Function &F) {
  Constant *Code = addressOfCode(F);
  if (Code != &F || !targetOf(*F.getParent()).isRISCV() ||
      F.hasLocalLinkage() || F.hasComdat())
    return Code;
  return GlobalAlias::create(GlobalValue::PrivateLinkage,
                             F.getName() + ".start", &F);
}

void attachDescriptor(Function &F, Function &Entry, const Descriptor &Says) {
  const Module &M = *F.getParent();
  assert(canHaveDescriptor(F) && "the caller has to report this");
  assert(Entry.getFunctionType() == entryType(*F.getFunctionType()) &&
         Entry.getCallingConv() == F.getCallingConv() &&
         "callers derive the entry's signature from that of their call");
  assert(!Entry.isDeclaration() && !Entry.hasPrefixData() &&
         "an entry has a body, and serves one function");
  assert(isAligned(stackAlignment(M), Says.Bytes) &&
         "the room behind the slot has to be aligned too");
  IntegerType *Word = Type::getInt32Ty(F.getContext());
  IntegerType *Address = M.getDataLayout().getIntPtrType(F.getContext());

  // The address matters, since the bytes before it are read. If it did not,
  // LLVM 19 would write the offset as `entry@PLT - f`, which GNU's tools refuse
  // on several targets.
  Entry.setUnnamedAddr(GlobalValue::UnnamedAddr::None);
  Constant *Offset = ConstantExpr::getSub(
      ConstantExpr::getPtrToInt(&Entry, Address),
      ConstantExpr::getPtrToInt(startOfDefinition(F), Address));
  setPrefix(F, *ConstantInt::get(Word, Says.Signature),
            *ConstantExpr::getTruncOrBitCast(Offset, Word));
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

} // namespace must_elide
