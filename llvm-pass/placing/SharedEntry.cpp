//===- SharedEntry.cpp - One ramp for the heap and the frame stack --------===//

#include "llvm-pass/placing/SharedEntry.h"
#include "llvm-pass/support/Calls.h"
#include "llvm-pass/support/CoroIntrinsics.h"
#include "llvm-pass/support/Functions.h"
#include "llvm/IR/AttributeMask.h"
#include "llvm/IR/DebugInfoMetadata.h"
#include "llvm/IR/Module.h"

using namespace llvm;

namespace must_elide {

static Constant *allocatedEnd(const Module &M) {
  PointerType *Pointer = PointerType::getUnqual(M.getContext());
  return ConstantExpr::getIntToPtr(
      ConstantInt::get(M.getDataLayout().getIntPtrType(Pointer), 1), Pointer);
}

Value *saysAllocated(IRBuilderBase &Builder, Value &End) {
  return Builder.CreateICmpEQ(
      &End, allocatedEnd(*Builder.GetInsertBlock()->getModule()));
}

Value *saysRoom(IRBuilderBase &Builder, Value &End) {
  return Builder.CreateICmpUGT(
      &End, allocatedEnd(*Builder.GetInsertBlock()->getModule()));
}

CallBase *findPlainAllocation(Function &F) {
  CoroProtocol Protocol = CoroProtocol::find(F);
  auto *Memory = Protocol.Begin
                     ? dyn_cast<PHINode>(Protocol.Begin->getArgOperand(1))
                     : nullptr;
  if (!Memory || Memory->getNumIncomingValues() != 2)
    return nullptr;
  for (const Use &Incoming : Memory->incoming_values()) {
    auto *Call = dyn_cast<CallBase>(Incoming);
    BasicBlock *BB = Memory->getIncomingBlock(Incoming);
    if (!Call || Call->getParent() != BB ||
        !Call->hasRetAttr(Attribute::NonNull) || !BB->getSinglePredecessor())
      continue;
    auto *Test =
        dyn_cast<BranchInst>(BB->getSinglePredecessor()->getTerminator());
    if (Test && Test->isConditional() &&
        is_contained(Protocol.Allocs, Test->getCondition()) &&
        none_of(*BB, [&](Instruction &I) {
          return &I != Call && I.mayWriteToMemory();
        }))
      return Call;
  }
  return nullptr;
}

/// Whether \p I needs no value from any other block than \p Within.
static bool standsAlone(const Instruction &I, const BasicBlock *Within) {
  return !isa<PHINode>(I) && all_of(I.operand_values(), [&](const Value *V) {
    const auto *Source = dyn_cast<Instruction>(V);
    return Source ? Source->getParent() == Within : !isa<Argument>(V);
  });
}

/// Erases all of its function but \p Allocation, and the handler that it has
/// under `noexcept`. Returns the block that is to follow it, or null if it
/// needs more.
static BasicBlock *isolate(CallBase &Allocation) {
  Function &F = *Allocation.getFunction();
  auto *Invoke = dyn_cast<InvokeInst>(&Allocation);
  BasicBlock *Handler = Invoke ? Invoke->getUnwindDest() : nullptr;
  if (!standsAlone(Allocation, nullptr) ||
      (Handler && !(isa<UnreachableInst>(Handler->getTerminator()) &&
                    all_of(*Handler, [&](Instruction &I) {
                      return standsAlone(I, Handler);
                    }))))
    return nullptr;

  auto *Start = BasicBlock::Create(F.getContext(), "", &F, &F.front());
  BasicBlock *Next = Start;
  if (Invoke) {
    Next = BasicBlock::Create(F.getContext(), "", &F);
    Invoke->setNormalDest(Next);
  } else {
    F.setPersonalityFn(nullptr);
  }
  Allocation.dropDbgRecords();
  Allocation.removeFromParent();
  Allocation.insertInto(Start, Start->end());
  SmallVector<BasicBlock *> Rest;
  for (BasicBlock &BB : F)
    if (&BB != Start && &BB != Next && &BB != Handler)
      Rest.push_back(&BB);
  for (BasicBlock *BB : Rest)
    BB->dropAllReferences();
  for (BasicBlock *BB : Rest)
    BB->eraseFromParent();
  return Next;
}

void shareEntry(CallBase &Allocation, Function &Entry) {
  Function &F = *Allocation.getFunction();
  assert(!F.isPresplitCoroutine() && "only a ramp can do without its body");
  assert(Entry.arg_size() == F.arg_size() + 2 && "it is not the entry of F");
  if (F.getCallingConv() != CallingConv::C ||
      !findIntrinsics(F, Intrinsic::coro_id).empty() ||
      any_of(F, [](BasicBlock &BB) { return BB.hasAddressTaken(); }))
    return;
  BasicBlock *Allocated = isolate(Allocation);
  if (!Allocated)
    return;

  // Callers have been told that they may pass anything for what F does not use.
  for (const Argument &Parameter : F.args())
    if (!Parameter.hasAttribute(Attribute::NoUndef))
      Entry.removeParamAttrs(Parameter.getArgNo(),
                             AttributeFuncs::getUBImplyingAttributes());

  SmallVector<Value *> Args(make_pointer_range(F.args()));
  Args.append({allocatedEnd(*F.getParent()), &Allocation});
  CallInst &Jump = returnCall(*Allocated, &Entry, Entry, Args);
  Jump.setTailCall(none_of(F.args(), [](const Argument &Parameter) {
    return Parameter.hasPassPointeeByValueCopyAttr();
  }));
  if (DISubprogram *Scope = F.getSubprogram())
    Jump.setDebugLoc(
        DILocation::get(F.getContext(), Scope->getLine(), 0, Scope));
}

} // namespace must_elide
