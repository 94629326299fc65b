//===- PrivateLoads.cpp - Loads of what the program cannot write ----------===//

#include "llvm-pass/fusing/PrivateLoads.h"
#include "llvm/IR/InstIterator.h"

using namespace llvm;

namespace must_elide {

static constexpr StringLiteral PrivateKind = "must_elide.private";
static constexpr StringLiteral WrittenKind = "must_elide.written";

void markPrivate(LoadInst &Load) {
  assert(Load.isSimple() && "only the program makes atomic or volatile loads");
  Load.setMetadata(PrivateKind, MDNode::get(Load.getContext(), {}));
}

bool isPrivateLoad(const Instruction &I) { return I.hasMetadata(PrivateKind); }

bool isAssignment(const Instruction &I) {
  return isa<StoreInst>(I) && I.hasMetadata(LLVMContext::MD_tbaa);
}

void noteWrittenLoads(Function &Coroutine) {
  assert(Coroutine.isPresplitCoroutine() && "the split has added its loads");
  for (Instruction &I : instructions(Coroutine))
    if (isa<LoadInst>(I))
      I.setMetadata(WrittenKind, MDNode::get(I.getContext(), {}));
}

void markAddedLoads(Function &Part) {
  assert(!Part.isPresplitCoroutine() && "the split has yet to add its loads");
  for (Instruction &I : instructions(Part))
    if (isa<LoadInst>(I) && !I.hasMetadata(WrittenKind))
      markPrivate(cast<LoadInst>(I));
}

void forgetLoads(Function &F) {
  for (Instruction &I : instructions(F))
    if (isa<LoadInst>(I))
      for (StringRef Kind : {PrivateKind, WrittenKind})
        I.setMetadata(Kind, nullptr);
}

} // namespace must_elide
