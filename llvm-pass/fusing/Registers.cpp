//===- Registers.cpp - Saving fewer registers on each resumption ----------===//

#include "llvm-pass/fusing/Registers.h"
#include "llvm-pass/stacking/Segments.h"
#include "llvm/IR/Dominators.h"
#include "llvm/IR/InstIterator.h"
#include "llvm/Transforms/Utils/SSAUpdater.h"

using namespace llvm;

namespace must_elide {

/// How many blocks before a call are searched for the values that cross it.
static constexpr unsigned MaxBlocks = 8;

static bool isFrameAddress(const Value &V) {
  const auto *Address = dyn_cast<GetElementPtrInst>(&V);
  return Address && Address->hasAllConstantIndices() &&
         isa<Argument, PHINode>(Address->getPointerOperand());
}

static void sinkAddress(Instruction &Address) {
  for (Use &U : make_early_inc_range(Address.uses())) {
    auto *User = cast<Instruction>(U.getUser());
    if (User->getParent() == Address.getParent() || isa<PHINode>(User) ||
        User->isEHPad())
      continue;
    Instruction *Copy = Address.clone();
    Copy->insertInto(User->getParent(), User->getIterator());
    U.set(Copy);
  }
}

/// Lets the uses of \p V after \p Call, which ends its block, read a copy in
/// memory. \p After is a new block that follows it.
static void passInMemory(Instruction &V, CallBase &Call, BasicBlock &After) {
  BasicBlock &Entry = Call.getFunction()->getEntryBlock();
  AllocaInst *Memory =
      IRBuilder<>(&Entry, Entry.begin()).CreateAlloca(V.getType());
  LoadInst *Copy = IRBuilder<>(After.getTerminator())
                       .CreateLoad(V.getType(), Memory, /*isVolatile=*/true);
  SSAUpdater Updater;
  Updater.Initialize(V.getType(), V.getName());
  Updater.AddAvailableValue(V.getParent(), &V);
  Updater.AddAvailableValue(&After, Copy);
  for (Use *U : SmallVector<Use *>(make_pointer_range(V.uses())))
    if (auto *User = cast<Instruction>(U->getUser());
        User->getParent() != V.getParent() || isa<PHINode>(User))
      Updater.RewriteUse(*U);
  if (Copy->use_empty()) {
    Copy->eraseFromParent();
    Memory->eraseFromParent();
  } else {
    IRBuilder<>(&Call).CreateStore(&V, Memory, /*isVolatile=*/true);
  }
}

static BasicBlock &insertBlockAfter(CallBase &Call) {
  BasicBlock *Head = Call.getParent();
  auto *Invoke = dyn_cast<InvokeInst>(&Call);
  BasicBlock *Next = Invoke ? Invoke->getNormalDest()
                            : Head->splitBasicBlock(Call.getNextNode());
  auto *After =
      BasicBlock::Create(Call.getContext(), "", Call.getFunction(), Next);
  BranchInst::Create(Next, After);
  Head->getTerminator()->setSuccessor(0, After);
  Next->replacePhiUsesWith(Head, After);
  return *After;
}

/// Most frames are destroyed when they have finished, and own little by then.
static void expectNoCalls(Function &Cleanup) {
  for (Instruction &I : instructions(Cleanup))
    if (auto *Call = dyn_cast<CallBase>(&I); Call && !Call->getIntrinsicID())
      Call->addFnAttr(Attribute::Cold);
}

void spareSavedRegisters(Function &Resume) {
  if (Resume.hasOptSize())
    return;
  if (Resume.getName().ends_with(".cleanup"))
    return expectNoCalls(Resume);
  SmallVector<Instruction *> Addresses;
  SmallVector<std::pair<CallBase *, BasicBlock *>> Rare;
  for (Instruction &I : instructions(Resume)) {
    if (isFrameAddress(I))
      Addresses.push_back(&I);
    else if (Segments::isGrowing(I))
      Rare.emplace_back(cast<CallBase>(&I), nullptr);
  }
  for (Instruction *Address : Addresses)
    sinkAddress(*Address);

  for (auto &[Call, After] : Rare)
    After = &insertBlockAfter(*Call);
  DominatorTree Dominators(Resume);
  for (auto [Call, After] : Rare) {
    SmallVector<Instruction *> Before;
    DomTreeNode *Node = Dominators.getNode(Call->getParent());
    for (unsigned N = 0; Node && N != MaxBlocks; ++N, Node = Node->getIDom())
      for (Instruction &I : *Node->getBlock())
        // The frame of a loop is needed everywhere.
        if (I.getType()->isIntOrPtrTy() && !isa<AllocaInst, PHINode>(I) &&
            !I.isTerminator() && &I != Call &&
            I.isUsedOutsideOfBlock(I.getParent()))
          Before.push_back(&I);
    for (Instruction *V : Before)
      passInMemory(*V, *Call, *After);
  }
}

} // namespace must_elide
