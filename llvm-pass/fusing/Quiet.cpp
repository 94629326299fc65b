//===- Quiet.cpp - Code that can neither resume nor destroy a coroutine ---===//

#include "llvm-pass/fusing/Quiet.h"
#include "llvm-pass/fusing/Exceptions.h"
#include "llvm/ADT/SetVector.h"
#include "llvm/IR/InstIterator.h"
#include "llvm/IR/Instructions.h"

using namespace llvm;

namespace must_elide {

/// Instructions to read before giving up, which keeps compile time linear.
static constexpr unsigned Budget = 2000;

static bool isQuietLeaf(const CallBase &Call, bool IsBody) {
  const Function *Callee = Call.getCalledFunction();
  if (Call.isInlineAsm())
    return IsBody;
  if (!Callee)
    return false;
  if (Callee->isIntrinsic())
    return !Callee->getName().starts_with("llvm.coro.") ||
           Callee->onlyAccessesArgMemory();
  return (Call.hasFnAttr(Attribute::NoSync) &&
          Call.hasFnAttr(Attribute::NoCallback)) ||
         Call.onlyReadsMemory() || (IsBody && isExceptionRuntime(*Callee));
}

static bool isQuiet(const Function &Root, bool IsBody) {
  SmallSetVector<const Function *, 8> Functions;
  Functions.insert(&Root);
  unsigned Read = 0;
  for (size_t Next = 0; Next != Functions.size(); ++Next) {
    const Function &F = *Functions[Next];
    if (F.isDeclaration() || F.isInterposable() || F.isPresplitCoroutine())
      return false;
    for (const Instruction &I : instructions(F)) {
      if (++Read > Budget || I.isAtomic() || (I.isVolatile() && !IsBody))
        return false;
      const auto *Call = dyn_cast<CallBase>(&I);
      if (!Call)
        continue;
      const Function *Callee = Call->getCalledFunction();
      if (Callee && !Callee->isDeclaration() && !isExceptionRuntime(*Callee))
        Functions.insert(Callee);
      else if (!isQuietLeaf(*Call, IsBody))
        return false;
    }
  }
  return true;
}

bool isQuietAwaiter(const Function &Wrapper) { return isQuiet(Wrapper, false); }
bool isQuietBody(const Function &Body) { return isQuiet(Body, true); }

bool cannotBlock(const Instruction &I) {
  const auto *Call = dyn_cast<CallBase>(&I);
  if (!Call)
    return !I.isAtomic() && !I.isVolatile();
  const Function *Callee = Call->getCalledFunction();
  if (Callee && !Callee->isDeclaration() && !isExceptionRuntime(*Callee))
    return isQuietBody(*Callee);
  return Call->getIntrinsicID() || isQuietLeaf(*Call, /*IsBody=*/true);
}

} // namespace must_elide
