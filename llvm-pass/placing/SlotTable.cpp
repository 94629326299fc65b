//===- SlotTable.cpp - What is left to do once frame sizes are known ------===//

#include "llvm-pass/placing/SlotTable.h"
#include "llvm-pass/fusing/Awaits.h"
#include "llvm-pass/support/Functions.h"
#include "llvm/ADT/SetVector.h"
#include "llvm/IR/IRBuilder.h"
#include "llvm/IR/InstIterator.h"
#include "llvm/IR/Module.h"

using namespace llvm;

namespace must_elide {

static constexpr StringLiteral PlaceholderPrefix = "must_elide.placeholder.";
static constexpr StringLiteral PinName = "pin";

std::optional<Extent> PlacedCallee::extent() const {
  if (!OnCycle)
    return Needs;
  Extent All;
  SmallSetVector<const PlacedCallee *, 4> Members;
  Members.insert(this);
  for (size_t Next = 0; Next != Members.size(); ++Next) {
    const PlacedCallee *Member = Members[Next];
    Members.insert(Member->HandsOn.begin(), Member->HandsOn.end());
    if (!Member->Needs)
      return std::nullopt;
    All.Size = std::max(All.Size, Member->Needs->Size);
    All.Alignment = std::max(All.Alignment, Member->Needs->Alignment);
  }
  if (All.Size)
    All.Frames = {0};
  return All;
}

void SlotTable::reset() {
  Active = Check = false;
  Fuse = true;
  Unsplit.clear();
  UnbuiltRamps.clear();
  UnsizedVariants.clear();
  Sized.clear();
  Unstepped.clear();
  Added.clear();
  Unfolded.clear();
  Slots.clear();
  Callees.clear();
  Coroutines.clear();
}

std::optional<unsigned> pendingSlot(const Instruction &I) {
  const auto *Call = dyn_cast<CallBase>(&I);
  if (!Call || !Call->hasOperandBundles())
    return std::nullopt;
  std::optional<OperandBundleUse> Bundle = Call->getOperandBundle(BundleTag);
  if (!Bundle || Bundle->Inputs.size() != 2)
    return std::nullopt;
  return cast<ConstantInt>(Bundle->Inputs.front())->getZExtValue();
}

FunctionCallee declarePlaceholder(Module &M, StringRef Name, Type *Result,
                                  ArrayRef<Type *> Params) {
  AttributeList Attributes =
      AttributeList::get(M.getContext(), AttributeList::FunctionIndex,
                         {Attribute::NoUnwind, Attribute::NoMerge});
  return M.getOrInsertFunction((PlaceholderPrefix + Name).str(),
                               FunctionType::get(Result, Params, false),
                               Attributes);
}

bool isPlaceholderCall(const Value &V, StringRef Name) {
  StringRef Symbol = calleeName(V);
  return Symbol.consume_front(PlaceholderPrefix) && Symbol == Name;
}

void erasePlaceholderDeclarations(Module &M) {
  for (Function &F : make_early_inc_range(M))
    if (F.use_empty() && F.getName().starts_with(PlaceholderPrefix))
      F.eraseFromParent();
}

// Attributes on the function would not do: always_inline at a call site
// overrides noinline. No inliner takes a body that can return twice.
void pin(Function &F) {
  if (isPinned(F))
    return;
  BasicBlock &Entry = F.getEntryBlock();
  IRBuilder<> Builder(&Entry, Entry.getFirstNonPHIOrDbgOrAlloca());
  // Fusion may come to use the identity wrapper, and the call graph only allows
  // new edges to what a function could already reach.
  Module &M = *F.getParent();
  CallInst *Pin = Builder.CreateCall(
      declarePlaceholder(M, PinName, Builder.getVoidTy(), Builder.getPtrTy()),
      &identityWrapper(M));
  Pin->setCanReturnTwice();
  Pin->setCannotDuplicate();
}

static const Instruction *findPin(const Function &F) {
  for (const BasicBlock &BB : F)
    for (const Instruction &I : BB)
      if (isPlaceholderCall(I, PinName))
        return &I;
  return nullptr;
}

void unpin(Function &F) {
  if (const Instruction *Pin = findPin(F))
    const_cast<Instruction *>(Pin)->eraseFromParent();
}

bool isPinned(const Function &F) { return findPin(F); }

bool holdsUnfinishedWork(const Function &F) {
  return F.getName().starts_with(PlaceholderPrefix) ||
         any_of(instructions(F), [](const Instruction &I) {
           const auto *Call = dyn_cast<CallBase>(&I);
           return Call && Call->countOperandBundlesOfType(BundleTag);
         });
}

bool hasPinnedFunctions(const Module &M) {
  const Function *Pin = M.getFunction((PlaceholderPrefix + PinName).str());
  return Pin && !Pin->use_empty();
}

} // namespace must_elide
