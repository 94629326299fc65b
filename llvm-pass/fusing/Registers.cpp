//===- Registers.cpp - Saving fewer registers on each resumption ----------===//

#include "llvm-pass/fusing/Registers.h"
#include "llvm/IR/InstIterator.h"
#include "llvm/IR/Instructions.h"

using namespace llvm;

namespace must_elide {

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
  if (Address.use_empty() && !Address.isUsedByMetadata())
    Address.eraseFromParent();
}

void sinkAddresses(Function &F) {
  SmallVector<Instruction *> Addresses;
  for (Instruction &I : instructions(F))
    if (auto *Address = dyn_cast<GetElementPtrInst>(&I);
        Address && Address->hasAllConstantIndices() &&
        isa<Argument, PHINode>(Address->getPointerOperand()))
      Addresses.push_back(Address);
  for (Instruction *Address : Addresses)
    sinkAddress(*Address);
}

void spareSavedRegisters(Function &Resume) { sinkAddresses(Resume); }

} // namespace must_elide
