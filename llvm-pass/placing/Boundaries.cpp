//===- Boundaries.cpp - Between two lifetimes in the same bytes -----------===//

#include "llvm-pass/placing/Boundaries.h"
#include "llvm-pass/support/Compat.h"
#include "llvm-pass/support/CoroIntrinsics.h"
#include "llvm/ADT/SetVector.h"
#include "llvm/Analysis/ValueTracking.h"
#include "llvm/IR/InlineAsm.h"
#include "llvm/IR/InstIterator.h"
#include "llvm/Transforms/Scalar/SROA.h"

using namespace llvm;

namespace must_elide {

static constexpr StringLiteral BoundaryAttribute = "must-elide-boundary";

void insertBoundary(IRBuilderBase &Builder, Value &Address, uint64_t Size) {
  // Nothing in an optnone function is reordered, and it is inlined nowhere.
  if (!Size || Builder.GetInsertBlock()->getParent()->hasOptNone())
    return;
  CallInst *Move = Builder.CreateMemMove(&Address, MaybeAlign(), &Address,
                                         MaybeAlign(), Size,
                                         /*isVolatile=*/true);
  Move->addFnAttr(Attribute::get(Builder.getContext(), BoundaryAttribute));
  Move->setCannotMerge();
}

bool isBoundary(const Instruction &I) {
  const auto *Move = dyn_cast<MemMoveInst>(&I);
  return Move && Move->getAttributes().hasFnAttr(BoundaryAttribute);
}

/// The parameter by which \p U reaches the code of an await_suspend, if it
/// does.
static Argument *awaiterParameter(const Use &U) {
  if (!isAwaitSuspend(U.getUser()) || U.getOperandNo() != AwaitAwaiter)
    return nullptr;
  auto *Wrapper = dyn_cast<Function>(U.getUser()->getOperand(AwaitWrapper));
  return Wrapper && Wrapper->hasLocalLinkage() && !Wrapper->arg_empty()
             ? Wrapper->getArg(0)
             : nullptr;
}

static bool isUntouchedArgument(const Use &U) {
  const auto *Call = dyn_cast<CallBase>(U.getUser());
  return Call && Call->isArgOperand(&U) &&
         Call->doesNotAccessMemory(U.getOperandNo()) &&
         Call->doesNotCapture(U.getOperandNo());
}

std::optional<SmallVector<Instruction *>> findAllAccesses(AllocaInst &Local) {
  SmallVector<Instruction *> Accesses;
  SmallSetVector<Value *, 8> Addresses;
  Addresses.insert(&Local);
  for (size_t Next = 0; Next != Addresses.size(); ++Next) {
    for (const Use &U : Addresses[Next]->uses()) {
      auto *User = cast<Instruction>(U.getUser());
      if (isa<LoadInst, MemIntrinsic>(User) ||
          (isa<StoreInst>(User) &&
           U.getOperandNo() == StoreInst::getPointerOperandIndex()))
        Accesses.push_back(User);
      else if (isa<GetElementPtrInst, PHINode, SelectInst>(User))
        Addresses.insert(User);
      else if (Argument *Awaiter = awaiterParameter(U))
        Addresses.insert(Awaiter);
      else if (!isa<ICmpInst, LifetimeIntrinsic>(User) &&
               !isUntouchedArgument(U))
        return std::nullopt;
    }
  }
  return Accesses;
}

void dropTypes(ArrayRef<Instruction *> Accesses) {
  for (Instruction *Access : Accesses)
    for (unsigned Kind : {LLVMContext::MD_tbaa, LLVMContext::MD_tbaa_struct})
      Access->setMetadata(Kind, nullptr);
}

/// To LLVM this may read and write all of the object that \p Address is in.
static void insertEmptyAssembly(Instruction &Before, Value &Address) {
  IRBuilder<> Builder(&Before);
  auto *Type = FunctionType::get(Builder.getVoidTy(), Address.getType(),
                                 /*isVarArg=*/false);
  CallInst *Call = Builder.CreateCall(
      InlineAsm::get(Type, "", "r,~{memory}", /*hasSideEffects=*/true),
      &Address);
  // A call that touches only its argument could be deleted as a dead store.
  Call->setOnlyAccessesInaccessibleMemOrArgMem();
  Call->setDoesNotThrow();
  Call->addFnAttr(Attribute::WillReturn);
  Call->addParamAttr(0, noCapture(Builder.getContext()));
}

/// Returns whether it has left any local with no boundary.
static bool dropBoundariesOfLocals(Function &F) {
  SmallSetVector<AllocaInst *, 4> Locals;
  for (Instruction &I : instructions(F))
    if (isBoundary(I))
      if (auto *Local =
              dyn_cast<AllocaInst>(getUnderlyingObject(I.getOperand(0))))
        Locals.insert(Local);

  bool Dropped = false;
  for (AllocaInst *Local : Locals) {
    std::optional<SmallVector<Instruction *>> Accesses =
        findAllAccesses(*Local);
    if (!Accesses)
      continue;
    dropTypes(*Accesses);
    // One that may also be for another object stays.
    for (Instruction *I :
         SmallSetVector<Instruction *, 8>(Accesses->begin(), Accesses->end()))
      if (isBoundary(*I) && getUnderlyingObject(I->getOperand(0)) == Local)
        I->eraseFromParent();
    Dropped = true;
  }
  return Dropped;
}

void finishBoundaries(Function &F, FunctionAnalysisManager &FAM) {
  bool Dropped = dropBoundariesOfLocals(F);
  for (BasicBlock &BB : F) {
    // The object of the last boundary, if nothing has been accessed since.
    Value *Last = nullptr;
    for (Instruction &I : make_early_inc_range(BB)) {
      if (!isBoundary(I)) {
        if (I.mayReadOrWriteMemory())
          Last = nullptr;
        continue;
      }
      // The frame's own address is in a register already.
      Value *Object = I.getOperand(0)->stripInBoundsConstantOffsets();
      if (std::exchange(Last, Object) != Object)
        insertEmptyAssembly(I, *Object);
      I.eraseFromParent();
    }
  }
  if (Dropped) {
    FAM.invalidate(F, PreservedAnalyses::none());
    FAM.invalidate(F, SROAPass(SROAOptions::PreserveCFG).run(F, FAM));
  }
}

} // namespace must_elide
