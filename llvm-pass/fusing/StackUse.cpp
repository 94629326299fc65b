//===- StackUse.cpp - How much machine stack a function takes -------------===//

#include "llvm-pass/fusing/StackUse.h"
#include "llvm-pass/fusing/Resumptions.h"
#include "llvm/ADT/SetVector.h"
#include "llvm/IR/CFG.h"
#include "llvm/IR/InstIterator.h"
#include "llvm/IR/Instructions.h"
#include "llvm/IR/Module.h"

using namespace llvm;

namespace must_elide {

std::optional<uint64_t> localBytes(const Function &F) {
  uint64_t Bytes = 0;
  for (const Instruction &I : instructions(F)) {
    const auto *Local = dyn_cast<AllocaInst>(&I);
    if (!Local)
      continue;
    std::optional<TypeSize> Size = Local->getAllocationSize(F.getDataLayout());
    if (!Local->isStaticAlloca() || !Size || Size->isScalable())
      return std::nullopt;
    Bytes += Size->getFixedValue() + Local->getAlign().value() - 1;
  }
  return Bytes;
}

static uint64_t bytesOf(Type *T, const DataLayout &Layout) {
  return T->isSized() ? Layout.getTypeAllocSize(T).getKnownMinValue() : 0;
}

uint64_t argumentBytes(const Function &F) {
  uint64_t Most = 0;
  for (const Instruction &I : instructions(F)) {
    const auto *Call = dyn_cast<CallBase>(&I);
    if (!Call || Call->getIntrinsicID())
      continue;
    uint64_t Bytes = 0;
    for (const Use &Argument : Call->args()) {
      Type *Copied = Call->getParamByValType(Argument.getOperandNo());
      Bytes +=
          bytesOf(Copied ? Copied : Argument->getType(), F.getDataLayout());
    }
    Most = std::max(Most, Bytes);
  }
  return Most;
}

/// A fixed address is computed again, and not spilled.
static bool maySpill(const Value *V) {
  const auto *Address = dyn_cast<GetElementPtrInst>(V);
  return isa<Instruction>(V) && !isa<AllocaInst>(V) &&
         !(Address &&
           isa<Argument, AllocaInst>(Address->stripInBoundsConstantOffsets()));
}

using LiveValues = SmallPtrSet<const Value *, 8>;

static DenseMap<const BasicBlock *, LiveValues>
findLiveAtEnds(const Function &F) {
  DenseMap<const BasicBlock *, LiveValues> Live;
  for (const Instruction &I : instructions(F)) {
    if (!maySpill(&I))
      continue;
    SmallVector<const BasicBlock *> Worklist;
    for (const Use &U : I.uses()) {
      const auto *User = cast<Instruction>(U.getUser());
      if (const auto *Phi = dyn_cast<PHINode>(User))
        Worklist.push_back(Phi->getIncomingBlock(U));
      else if (User->getParent() != I.getParent())
        append_range(Worklist, predecessors(User->getParent()));
    }
    while (!Worklist.empty())
      if (const BasicBlock *BB = Worklist.pop_back_val();
          Live[BB].insert(&I).second && BB != I.getParent())
        append_range(Worklist, predecessors(BB));
  }
  return Live;
}

uint64_t temporaryBytes(const Function &F) {
  const DataLayout &Layout = F.getDataLayout();
  DenseMap<const BasicBlock *, LiveValues> LiveAtEnd = findLiveAtEnds(F);
  uint64_t Most = 0;
  for (const BasicBlock &BB : F) {
    LiveValues &Live = LiveAtEnd[&BB];
    uint64_t Bytes = 0;
    for (const Value *V : Live)
      Bytes += bytesOf(V->getType(), Layout);
    for (const Instruction &I : reverse(BB)) {
      Most = std::max(Most, Bytes);
      if (Live.erase(&I))
        Bytes -= bytesOf(I.getType(), Layout);
      for (const Value *Operand : I.operands())
        if (!isa<PHINode>(I) && maySpill(Operand) &&
            Live.insert(Operand).second)
          Bytes += bytesOf(Operand->getType(), Layout);
    }
  }
  return Most + argumentBytes(F);
}

/// Whether the function may return after \p Call with nothing else to do.
static bool mayBeLast(const Instruction &Call) {
  SmallSetVector<const Instruction *, 8> Next;
  Next.insert(&Call);
  for (size_t Index = 0; Index != Next.size(); ++Index) {
    const Instruction *I = Next[Index];
    if (isa<ReturnInst>(I))
      return true;
    if (I != &Call && (isa<LoadInst, StoreInst>(I) || I->isEHPad()))
      continue;
    if (!I->isTerminator())
      Next.insert(I->getNextNode());
    else
      for (const BasicBlock *After : successors(I))
        Next.insert(&After->front());
  }
  return false;
}

std::optional<uint64_t> limitForReentry(const Function &F) {
  std::optional<uint64_t> Limit;
  for (const Instruction &I : instructions(F)) {
    if (!resumedBy(I) || cast<CallBase>(I).isMustTailCall())
      continue;
    // A local whose address is taken would keep that from becoming a jump.
    if (mayBeLast(I))
      return 0;
    Limit = FewLocalBytes;
  }
  return Limit;
}

} // namespace must_elide
