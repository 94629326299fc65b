//===- Functions.cpp - Declaring and copying functions --------------------===//

#include "llvm-pass/support/Functions.h"
#include "llvm-pass/support/Compat.h"
#include "llvm/IR/CFG.h"
#include "llvm/IR/DIBuilder.h"
#include "llvm/IR/InstIterator.h"
#include "llvm/IR/Instructions.h"
#include "llvm/IR/Module.h"
#include "llvm/Transforms/Utils/Cloning.h"

using namespace llvm;

namespace must_elide {

StringRef calleeName(const Value &V) {
  const auto *Call = dyn_cast<CallBase>(&V);
  const Function *Callee = Call ? Call->getCalledFunction() : nullptr;
  return Callee ? GlobalValue::dropLLVMManglingEscape(Callee->getName()) : "";
}

SmallVector<OperandBundleDef, 1> funcletOf(const Instruction &I) {
  SmallVector<OperandBundleDef, 1> Bundles;
  if (const auto *Call = dyn_cast<CallBase>(&I))
    if (auto Funclet = Call->getOperandBundle(LLVMContext::OB_funclet))
      Bundles.emplace_back(*Funclet);
  return Bundles;
}

static void makeHidden(Function &F) {
  F.setVisibility(GlobalValue::HiddenVisibility);
  F.setDLLStorageClass(GlobalValue::DefaultStorageClass);
  F.setUnnamedAddr(GlobalValue::UnnamedAddr::Global);
  F.setDSOLocal(true);
}

Function *declareHidden(FunctionType *Type, const Twine &Name,
                        Function &Model) {
  Function *F =
      Function::Create(Type, GlobalValue::ExternalLinkage,
                       Model.getAddressSpace(), Name, Model.getParent());
  F->setCallingConv(Model.getCallingConv());
  F->setAttributes(Model.getAttributes());
  if (Model.hasSection())
    F->setSection(Model.getSection());
  makeHidden(*F);
  return F;
}

void copyBody(Function &Copy, Function &Model, ValueToValueMapTy &Map) {
  assert(Copy.isDeclaration() && !Model.isDeclaration() &&
         Copy.arg_size() >= Model.arg_size() &&
         "the copy does not fit its model");
  for (auto [From, To] : zip(Model.args(), Copy.args())) {
    To.setName(From.getName());
    Map[&From] = &To;
  }
  // What the optimiser has inferred about the model need not hold for the copy.
  AttributeList Attributes = Copy.getAttributes();
  SmallVector<ReturnInst *> Returns;
  CloneFunctionInto(&Copy, &Model, Map,
                    CloneFunctionChangeType::LocalChangesOnly, Returns);
  Copy.setAttributes(Attributes);
  // What has been inlined into the model may need wide vectors, say.
  AttributeFuncs::mergeAttributesForInlining(Copy, Model);
  if (Attribute Limit = Model.getFnAttribute("inline-max-stacksize");
      Limit.isValid())
    Copy.addFnAttr(Limit);
  makeHidden(Copy);
  // These describe the model to calls through pointers.
  for (unsigned Kind : {LLVMContext::MD_type, LLVMContext::MD_func_sanitize,
                        LLVMContext::MD_kcfi_type})
    Copy.eraseMetadata(Kind);
}

void dropInvariantGroups(Module &M) {
  for (Function &F : M)
    for (Instruction &I : instructions(F))
      I.setMetadata(LLVMContext::MD_invariant_group, nullptr);
}

void copySubprogram(Function &Thunk, const Function &Model) {
  const DISubprogram *Source = Model.getSubprogram();
  if (!Source)
    return;
  DIBuilder Builder(*Thunk.getParent(), /*AllowUnresolved=*/false,
                    Source->getUnit());
  DISubprogram *Twin = Builder.createFunction(
      Source->getFile(), Source->getName(), Thunk.getName(), Source->getFile(),
      Source->getLine(), Source->getType(), Source->getScopeLine(),
      DINode::FlagArtificial,
      Source->getSPFlags() &
          (DISubprogram::SPFlagDefinition | DISubprogram::SPFlagOptimized));
  Builder.finalizeSubprogram(Twin);
  Thunk.setSubprogram(Twin);
  for (Instruction &I : instructions(Thunk))
    I.setDebugLoc(DILocation::get(Thunk.getContext(), 0, 0, Twin));
}

void inheritRestrictions(Function &New, const Function &Model) {
  for (Attribute Restriction :
       {Model.getFnAttribute(Attribute::NoRedZone),
        Model.getFnAttribute(Attribute::NoImplicitFloat),
        Model.getFnAttribute("use-soft-float")})
    if (Restriction.isValid())
      New.addFnAttr(Restriction);
}

Function &getOrDefineHelper(Module &M, StringRef Name, Type *Result,
                            ArrayRef<Type *> Params,
                            function_ref<void(Function &)> Define) {
  std::string Symbol = ("must_elide." + Name).str();
  auto *Type = FunctionType::get(Result, Params, /*isVarArg=*/false);
  if (Function *Known = M.getFunction(Symbol);
      Known && Known->getFunctionType() == Type && Known->hasLocalLinkage())
    return *Known;
  Function &Helper = *Function::createWithDefaultAttr(
      Type, GlobalValue::InternalLinkage,
      M.getDataLayout().getProgramAddressSpace(), Symbol, &M);
  Helper.setUnnamedAddr(GlobalValue::UnnamedAddr::Global);
  for (const Function &Other : M)
    inheritRestrictions(Helper, Other);
  Define(Helper);
  return Helper;
}

void keepOutOfLine(Function &F) {
  F.removeFnAttr(Attribute::AlwaysInline);
  F.addFnAttr(Attribute::NoInline);
}

SmallSetVector<BasicBlock *, 32> usualBlocks(Function &F) {
  SmallSetVector<BasicBlock *, 32> Usual;
  Usual.insert(&F.getEntryBlock());
  for (size_t Next = 0; Next != Usual.size(); ++Next)
    for (BasicBlock *After : successors(Usual[Next]))
      if (!After->isEHPad())
        Usual.insert(After);
  return Usual;
}

bool hasOperatingSystem(const Module &M) {
  return targetOf(M).getOS() != Triple::UnknownOS;
}

// Without exceptions Clang makes all functions `nounwind`, but for some small
// ones of its own.
bool usesExceptions(const Module &M) {
  return any_of(M, [](const Function &F) {
    return F.hasPersonalityFn() ||
           (!F.isDeclaration() && !F.doesNotThrow() &&
            (F.isPresplitCoroutine() || !F.hasLocalLinkage()));
  });
}

bool usesAddressSanitizer(const Module &M) {
  return any_of(M, [](const Function &F) {
    return F.hasFnAttribute(Attribute::SanitizeAddress);
  });
}

} // namespace must_elide
