//===- MarkedCallFinder.cpp - The call that a marker speaks of ------------===//

#include "llvm-pass/marks/MarkedCallFinder.h"
#include "llvm-pass/marks/Mark.h"
#include "llvm-pass/support/Functions.h"
#include "llvm/ADT/DepthFirstIterator.h"
#include "llvm/IR/IntrinsicInst.h"

using namespace llvm;

namespace must_elide {

CallBase *asProgramCall(Value &V) {
  auto *Call = dyn_cast<CallBase>(&V);
  return Call && !Call->getIntrinsicID() &&
                 !Call->hasMetadata(LLVMContext::MD_nosanitize) &&
                 !calleeName(*Call).starts_with("__ubsan_")
             ? Call
             : nullptr;
}

// A sanitizer's check of a result may branch between the call and its marker.
BasicBlock *MarkedCallFinder::blockBefore(BasicBlock &BB) {
  if (BasicBlock *Only = BB.getUniquePredecessor())
    return Only;
  if (!Dominators)
    Dominators.emplace(F);
  DomTreeNode *Here = Dominators->getNode(&BB);
  return Here && Here->getIDom() ? Here->getIDom()->getBlock() : nullptr;
}

CallBase *MarkedCallFinder::callBefore(CallBase &Marker) {
  SmallPtrSet<BasicBlock *, 4> Seen;
  BasicBlock *BB = Marker.getParent();
  for (Instruction *Last = Marker.getPrevNode(); Seen.insert(BB).second;
       Last = BB->getTerminator()) {
    for (; Last; Last = Last->getPrevNode())
      if (CallBase *Call = asProgramCall(*Last))
        return Call;
    BB = BB->isEHPad() ? nullptr : blockBefore(*BB);
    if (!BB)
      break;
  }
  return nullptr;
}

static CallBase *tailCallAfter(CallBase &Marker) {
  for (BasicBlock *BB : depth_first(Marker.getParent()))
    if (CallInst *Call = BB->getTerminatingMustTailCall())
      return Call;
  return nullptr;
}

/// Collects the calls that take \p Operand as their callee or object. A member
/// pointer offsets the object, and -fstrict-vtable-pointers launders it.
static void findCallsTaking(Value &Operand, SmallPtrSetImpl<Value *> &Seen,
                            SmallVectorImpl<CallBase *> &Calls) {
  for (User *U : Operand.users()) {
    if (!Seen.insert(U).second)
      continue;
    if (CallBase *Call = asProgramCall(*U))
      Calls.push_back(Call);
    else if (isa<GetElementPtrInst>(U) ||
             cast<Instruction>(U)->isLaunderOrStripInvariantGroup())
      findCallsTaking(*U, Seen, Calls);
  }
}

Expected<CallBase &> MarkedCallFinder::find(CallBase &Marker) {
  StringRef Name = calleeName(Marker);
  if (Name == AfterCallMarker) {
    if (CallBase *Call = callBefore(Marker))
      return *Call;
    return createStringError("no call comes before the marker");
  }
  if (Name == TailCallMarker) {
    if (CallBase *Call = tailCallAfter(Marker))
      return *Call;
    return createStringError("no musttail call comes after the marker");
  }
  SmallPtrSet<Value *, 4> Seen;
  SmallVector<CallBase *, 1> Calls;
  findCallsTaking(Marker, Seen, Calls);
  if (Calls.size() == 1)
    return *Calls.front();
  return createStringError("a marker's result must be the callee or an "
                           "argument of exactly one call");
}

} // namespace must_elide
