//===- SharedEntry.cpp - One ramp for the heap and the frame stack --------===//

#include "llvm-pass/placing/SharedEntry.h"
#include "llvm-pass/placing/SlotTable.h"
#include "llvm-pass/support/Calls.h"
#include "llvm-pass/support/Compat.h"
#include "llvm-pass/support/CoroIntrinsics.h"
#include "llvm-pass/support/Functions.h"
#include "llvm/IR/AttributeMask.h"
#include "llvm/IR/DebugInfoMetadata.h"
#include "llvm/IR/InstIterator.h"
#include "llvm/IR/Module.h"

using namespace llvm;

namespace must_elide {

/// Has \p Entry allocate through a function that preserves the registers, so
/// that it need not save any. An invoke's handler could not rely on those.
static void preserveRegisters(Function &Entry) {
  Module &M = *Entry.getParent();
  Triple Target = targetOf(M);
  if (Target.getArch() != Triple::x86_64 && !Target.isAArch64())
    return;
  for (Instruction &I : instructions(Entry)) {
    if (!isa<CallInst>(I) || calleeName(I) != "_Znwm")
      continue;
    auto &Call = cast<CallInst>(I);
    Function &New = *Call.getCalledFunction();
    Call.setCalledFunction(&getOrDefineHelper(
        M, "new", New.getReturnType(), New.getFunctionType()->params(),
        [&](Function &F) {
          F.setCallingConv(CallingConv::PreserveMost);
          F.addFnAttr(Attribute::NoInline);
          returnCall(*BasicBlock::Create(M.getContext(), "", &F), &New, New,
                     F.getArg(0));
        }));
    Call.setCallingConv(CallingConv::PreserveMost);
    Call.setAttributes({});
    Call.addFnAttr(Attribute::Cold);
  }
}

void shareEntry(Function &F, Function &Entry, RoomUse Room) {
  if (F.getCallingConv() != CallingConv::C ||
      !findIntrinsics(F, Intrinsic::coro_id).empty() ||
      any_of(F, [](BasicBlock &BB) { return BB.hasAddressTaken(); }))
    return;
  for (BasicBlock &BB : F)
    BB.dropAllReferences();
  while (!F.empty())
    F.back().eraseFromParent();
  F.setPersonalityFn(nullptr);
  preserveRegisters(Entry);

  // Callers have been told that they may pass anything for what F does not use.
  for (const Argument &Parameter : F.args())
    if (!Parameter.hasAttribute(Attribute::NoUndef))
      Entry.removeParamAttrs(Parameter.getArgNo(),
                             AttributeFuncs::getUBImplyingAttributes());

  SmallVector<Value *> Args(make_pointer_range(F.args()));
  Constant *Null = Constant::getNullValue(ownSlot(Entry)->getType());
  Args.append(
      {Room == RoomUse::None ? PoisonValue::get(Null->getType()) : Null, Null});
  CallInst &Jump = returnCall(*BasicBlock::Create(F.getContext(), "", &F),
                              &Entry, Entry, Args);
  Jump.setTailCall(none_of(F.args(), [](const Argument &Parameter) {
    return Parameter.hasPassPointeeByValueCopyAttr();
  }));
  if (DISubprogram *Scope = F.getSubprogram())
    Jump.setDebugLoc(
        DILocation::get(F.getContext(), Scope->getLine(), 0, Scope));
}

} // namespace must_elide
