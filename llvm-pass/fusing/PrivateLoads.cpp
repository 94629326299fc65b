//===- PrivateLoads.cpp - Loads of what the program cannot write ----------===//

#include "llvm-pass/fusing/PrivateLoads.h"
#include "llvm/IR/InstIterator.h"

using namespace llvm;

namespace must_elide {

static constexpr StringLiteral PrivateKind = "must_elide.private";

void markPrivate(LoadInst &Load) {
  Load.setMetadata(PrivateKind, MDNode::get(Load.getContext(), {}));
}

bool isPrivateLoad(const Instruction &I) { return I.hasMetadata(PrivateKind); }

bool isAssignment(const Instruction &I) {
  return isa<StoreInst>(I) && I.hasMetadata(LLVMContext::MD_tbaa);
}

void markAllLoads(Function &Coroutine) {
  for (Instruction &I : instructions(Coroutine))
    if (auto *Load = dyn_cast<LoadInst>(&I))
      markPrivate(*Load);
}

void markAddedLoads(Function &Part) {
  for (Instruction &I : instructions(Part)) {
    if (isPrivateLoad(I))
      I.setMetadata(PrivateKind, nullptr);
    else if (auto *Load = dyn_cast<LoadInst>(&I))
      markPrivate(*Load);
  }
}

void forgetPrivateLoads(Function &F) {
  for (Instruction &I : instructions(F))
    if (isPrivateLoad(I))
      I.setMetadata(PrivateKind, nullptr);
}

} // namespace must_elide
