//===- StaticStorage.cpp - Slots of static and thread duration ------------===//

#include "llvm-pass/placing/StaticStorage.h"
#include "llvm-pass/placing/LifetimeCheck.h"
#include "llvm-pass/support/Compat.h"
#include "llvm-pass/support/Functions.h"
#include "llvm/IR/Module.h"

using namespace llvm;

namespace must_elide {

static GlobalVariable &slotVariable(Module &M, const Mark &Site,
                                    const Extent &Needs) {
  assert(Site.Storage == StorageKind::Static ||
         Site.Storage == StorageKind::Thread);
  // Even a slot that holds nothing has an address of its own.
  Type *Bytes = ArrayType::get(Type::getInt8Ty(M.getContext()),
                               std::max<uint64_t>(Needs.Size, 1));
  bool IsShared = !Site.StorageName.empty();
  std::string Name = "must_elide.slot";
  if (IsShared) {
    Name += ("." + Site.StorageName + "." + Twine(Needs.Size) + "." +
             Twine(Needs.Alignment.value()))
                .str();
    if (GlobalVariable *Known = M.getNamedGlobal(Name))
      return *Known;
  }

  auto &Variable = *new GlobalVariable(M, Bytes, /*isConstant=*/false,
                                       GlobalValue::InternalLinkage,
                                       Constant::getNullValue(Bytes), Name);
  Variable.setAlignment(Needs.Alignment);
  Variable.setThreadLocal(Site.Storage == StorageKind::Thread);
  if (IsShared) {
    Variable.setLinkage(GlobalValue::LinkOnceODRLinkage);
    // Whether two libraries share the variable is up to their linker.
    Variable.setVisibility(GlobalValue::HiddenVisibility);
    if (targetOf(M).supportsCOMDAT())
      Variable.setComdat(M.getOrInsertComdat(Variable.getName()));
  }
  return Variable;
}

StaticStorage::StaticStorage(Function &Caller, const Mark &Site,
                             const Extent &Needs, bool Check)
    : Site(Site), Needs(Needs), Check(Check),
      Variable(slotVariable(*Caller.getParent(), Site, Needs)) {}

/// The variable's destructor is registered after this check, and so runs before
/// it. A module that registers none may not be linked with the means to.
void StaticStorage::checkAtThreadExit(Value *Slot, CallBase &Call) const {
  Module &M = *Call.getModule();
  Function *AtExit = M.getFunction("__cxa_thread_atexit");
  GlobalVariable *Library = M.getNamedGlobal("__dso_handle");
  if (!AtExit || !Library)
    return;

  Function &AtEnd = createCheckFunction(*Call.getFunction(), Slot->getType());
  emitCheck(AtEnd.getEntryBlock().back(), CheckKind::End, AtEnd.getArg(0), Site,
            Needs.Frames);
  IRBuilder<> Builder(&Call);
  auto *Signature =
      FunctionType::get(Builder.getInt32Ty(),
                        {AtEnd.getType(), Slot->getType(), Library->getType()},
                        /*isVarArg=*/false);
  Builder
      .CreateCall(Signature, AtExit, {&AtEnd, Slot, Library}, funcletOf(Call))
      ->setDoesNotThrow();
}

Value *StaticStorage::enter(CallBase &Call) const {
  IRBuilder<> Builder(&Call);
  Value *Slot = &Variable;
  if (Variable.isThreadLocal())
    Slot = Builder.CreateThreadLocalAddress(&Variable);
  Slot = Builder.CreateAddrSpaceCast(Slot, Builder.getPtrTy());
  if (!Check)
    return Slot;

  // An initialiser that throws is run again.
  emitCheck(Call, CheckKind::Reuse, Slot, Site, Needs.Frames);
  if (Variable.isThreadLocal())
    checkAtThreadExit(Slot, Call);
  return Slot;
}

} // namespace must_elide
