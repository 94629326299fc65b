//===- Exceptions.cpp - What fusion knows about C++ exceptions ------------===//

#include "llvm-pass/fusing/Exceptions.h"
#include "llvm-pass/support/Functions.h"
#include "llvm/Analysis/ValueTracking.h"
#include "llvm/IR/CFG.h"
#include "llvm/IR/IRBuilder.h"
#include "llvm/IR/InstIterator.h"

using namespace llvm;

namespace must_elide {

static constexpr StringLiteral CurrentException = "_ZSt17current_exceptionv";

/// Whether each pointer that the function \p Name takes is to a
/// std::exception_ptr, whose address it neither keeps nor returns.
static bool takesExceptionPointers(StringRef Name) {
  static constexpr StringLiteral Names[] = {
      CurrentException,
      // libstdc++
      "_ZNSt15__exception_ptr13exception_ptr9_M_addrefEv",
      "_ZNSt15__exception_ptr13exception_ptr10_M_releaseEv",
      // libc++
      "_ZNSt13exception_ptrC1ERKS_", "_ZNSt13exception_ptrD1Ev",
      "_ZNSt13exception_ptraSERKS_"};
  return is_contained(Names, Name);
}

bool isExceptionRuntime(const Function &F) {
  static constexpr StringLiteral Names[] = {"__cxa_allocate_exception",
                                            "__cxa_free_exception",
                                            "__cxa_throw",
                                            "__cxa_rethrow",
                                            "__cxa_begin_catch",
                                            "__cxa_end_catch",
                                            "__clang_call_terminate",
                                            "_ZSt9terminatev",
                                            "abort"};
  return is_contained(Names, F.getName()) ||
         takesExceptionPointers(F.getName()) ||
         F.getName().starts_with("_ZSt17rethrow_exception");
}

bool isolateExceptionPointers(Function &F,
                              function_ref<bool(const Value &)> IsFrame) {
  bool Changed = false;
  for (Instruction &I : instructions(F)) {
    auto *Call = dyn_cast<CallInst>(&I);
    if (!Call || !Call->use_empty() || !takesExceptionPointers(calleeName(I)))
      continue;
    auto IsInFrame = [&](const Use &Argument) {
      return IsFrame(*getUnderlyingObject(Argument));
    };
    // Two arguments might be the same object.
    if (count_if(Call->args(), IsInFrame) != 1 ||
        any_of(Call->args(), [&](const Use &Argument) {
          return !IsInFrame(Argument) &&
                 !isa<AllocaInst>(getUnderlyingObject(Argument));
        }))
      continue;

    Use &Argument = *find_if(Call->args(), IsInFrame);
    Value *Field = Argument;
    IRBuilder<> Builder(&F.getEntryBlock(), F.getEntryBlock().begin());
    Type *Pointer = Builder.getPtrTy();
    AllocaInst *Copy = Builder.CreateAlloca(Pointer, nullptr, "exception");
    Builder.SetInsertPoint(Call);
    Builder.CreateLifetimeStart(Copy);
    Builder.CreateStore(Builder.CreateLoad(Pointer, Field), Copy);
    Argument.set(Copy);
    Call->setTailCall(false);
    Builder.SetInsertPoint(Call->getNextNode());
    Builder.CreateStore(Builder.CreateLoad(Pointer, Copy), Field);
    Builder.CreateLifetimeEnd(Copy);
    Changed = true;
  }
  return Changed;
}

static bool keepsException(const Instruction &I, unsigned Depth = 0) {
  if (calleeName(I) == CurrentException)
    return true;
  const auto *Call = dyn_cast<CallBase>(&I);
  const Function *Callee = Call ? Call->getCalledFunction() : nullptr;
  return Callee && !Callee->isDeclaration() && !Callee->isInterposable() &&
         Depth < 2 &&
         any_of(
             Callee->getEntryBlock(),
             [&](const Instruction &J) {
               return keepsException(J, Depth + 1);
             });
}

/// Whether \p End ends a handler that took std::current_exception() on all its
/// paths.
static bool endsKeepingHandler(const Instruction &End) {
  if (calleeName(End) != "__cxa_end_catch")
    return false;
  SmallVector<const Instruction *> Worklist = {&End};
  SmallPtrSet<const BasicBlock *, 8> Seen;
  while (!Worklist.empty()) {
    const Instruction *I = Worklist.pop_back_val();
    const BasicBlock *BB = I->getParent();
    for (; I && !keepsException(*I); I = I->getPrevNode())
      if (calleeName(*I) == "__cxa_begin_catch")
        return false;
    if (I)
      continue;
    for (const BasicBlock *Before : predecessors(BB))
      if (Seen.insert(Before).second)
        Worklist.push_back(Before->getTerminator());
  }
  return true;
}

/// Whether nothing in its function catches what \p Call throws.
static bool throwsOut(const CallBase &Call) {
  const auto *Invoke = dyn_cast<InvokeInst>(&Call);
  const LandingPadInst *Pad =
      Invoke ? Invoke->getUnwindDest()->getLandingPadInst() : nullptr;
  if (Call.doesNotThrow())
    return false;
  for (unsigned I = 0; Pad && I != Pad->getNumClauses(); ++I)
    if (Pad->isCatch(I) && Pad->getClause(I)->isNullValue())
      return false;
  return true;
}

void simplifyExceptionHandling(Function &Resume, const Value &Frame) {
  isolateExceptionPointers(
      Resume, [&](const Value &Object) { return &Object == &Frame; });
  for (Instruction &I : instructions(Resume))
    if (endsKeepingHandler(I) && throwsOut(cast<CallBase>(I)))
      cast<CallBase>(I).setDoesNotThrow();
}

bool canThrowOutAfter(BasicBlock &From) {
  SmallPtrSet<BasicBlock *, 32> Seen;
  SmallVector<BasicBlock *> Worklist = {&From};
  while (!Worklist.empty()) {
    BasicBlock *BB = Worklist.pop_back_val();
    if (!Seen.insert(BB).second)
      continue;
    for (Instruction &I : *BB) {
      auto *Call = dyn_cast<CallBase>(&I);
      if (Call && !Call->getIntrinsicID() && throwsOut(*Call) &&
          !endsKeepingHandler(I))
        return true;
    }
    auto *Invoke = dyn_cast<InvokeInst>(BB->getTerminator());
    if (Invoke && (Invoke->doesNotThrow() || throwsOut(*Invoke)))
      Worklist.push_back(Invoke->getNormalDest());
    else
      append_range(Worklist, successors(BB));
  }
  return false;
}

} // namespace must_elide
