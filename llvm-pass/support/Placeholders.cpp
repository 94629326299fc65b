//===- Placeholders.cpp - What stands in the IR only while the pass works -===//

#include "llvm-pass/support/Placeholders.h"
#include "llvm-pass/support/Functions.h"
#include "llvm/IR/Constants.h"
#include "llvm/IR/InstIterator.h"
#include "llvm/IR/Module.h"

using namespace llvm;

namespace must_elide {

static constexpr StringLiteral PlaceholderPrefix = "must_elide.placeholder.";

FunctionCallee declarePlaceholder(Module &M, StringRef Name, Type *Result,
                                  ArrayRef<Type *> Params) {
  AttributeList Attributes =
      AttributeList::get(M.getContext(), AttributeList::FunctionIndex,
                         {Attribute::NoUnwind, Attribute::NoMerge});
  return M.getOrInsertFunction((PlaceholderPrefix + Name).str(),
                               FunctionType::get(Result, Params, false),
                               Attributes);
}

Function *findPlaceholder(Module &M, StringRef Name) {
  return M.getFunction((PlaceholderPrefix + Name).str());
}

bool isPlaceholder(const GlobalValue &Global) {
  return Global.getName().starts_with(PlaceholderPrefix);
}

bool isPlaceholderCall(const Value &V, StringRef Name) {
  StringRef Symbol = calleeName(V);
  return Symbol.consume_front(PlaceholderPrefix) && Symbol == Name;
}

void erasePlaceholderDeclarations(Module &M) {
  for (Function &F : make_early_inc_range(M))
    if (F.use_empty() && isPlaceholder(F))
      F.eraseFromParent();
}

// A constant, unlike a load, is never kept in a frame. And of the address of a
// weak byte the optimiser assumes nothing.
Constant &awaitBytes(Module &M, WeakVH &StandIn) {
  if (!StandIn)
    StandIn = new GlobalVariable(M, Type::getInt8Ty(M.getContext()),
                                 /*isConstant=*/true,
                                 GlobalValue::ExternalWeakLinkage, nullptr,
                                 PlaceholderPrefix + "bytes");
  return *ConstantExpr::getPtrToInt(
      cast<Constant>(StandIn), M.getDataLayout().getIntPtrType(M.getContext()));
}

void settleBytes(Value *StandIn, uint64_t Bytes) {
  auto *Global = cast_if_present<GlobalVariable>(StandIn);
  if (!Global)
    return;
  Type *Integer = Global->getDataLayout().getIntPtrType(Global->getType());
  Global->replaceAllUsesWith(ConstantExpr::getIntToPtr(
      ConstantInt::get(Integer, Bytes), Global->getType()));
  Global->eraseFromParent();
}

bool holdsUnfinishedWork(const Function &F) {
  return isPlaceholder(F) || any_of(instructions(F), [](const Instruction &I) {
           const auto *Call = dyn_cast<CallBase>(&I);
           return Call && Call->countOperandBundlesOfType(BundleTag);
         });
}

} // namespace must_elide
