//===- Allocator.cpp - Where the pass's own blocks come from --------------===//

#include "llvm-pass/support/Allocator.h"
#include "llvm-pass/support/Compat.h"
#include "llvm-pass/support/Emit.h"
#include "llvm-pass/support/Functions.h"
#include "llvm/IR/Module.h"

using namespace llvm;

namespace must_elide {

/// How the Itanium ABI mangles size_t.
static std::string sizeLetter(const Module &M) {
  Triple Target = targetOf(M);
  if (M.getDataLayout().getPointerSizeInBits() == 64)
    return Target.isOSWindows() ? "y" : "m";
  return M.getFunction("_Znwm") || Target.isWasm() || Target.isOSDarwin() ? "m"
                                                                          : "j";
}

Allocator::Allocator(Module &M, StringRef Names)
    : M(M), Take(Names.split(',').first), Give(Names.split(',').second),
      UsesExceptions(usesExceptions(M)) {
  if (targetOf(M).isWindowsMSVCEnvironment()) {
    bool IsWide = M.getDataLayout().getPointerSizeInBits() == 64;
    std::string Pointer = IsWide ? "PEAX" : "PAX", Size = IsWide ? "_K" : "I";
    New = "??2@YA" + Pointer + Size + "@Z";
    NoThrowNew = "??2@YA" + Pointer + Size + (IsWide ? "AEB" : "AB") +
                 "Unothrow_t@std@@@Z";
    Delete = "??3@YAX" + Pointer + "@Z";
    SizedDelete = "??3@YAX" + Pointer + Size + "@Z";
  } else {
    New = "_Znw" + sizeLetter(M);
    NoThrowNew = New + "RKSt9nothrow_t";
    Delete = "_ZdlPv";
    SizedDelete = Delete + sizeLetter(M);
  }
  // That is the form that the unit's own frames go to.
  UsesSizedDelete = M.getFunction(SizedDelete) != nullptr;
}

FunctionType *Allocator::takeType() const {
  return FunctionType::get(PointerType::getUnqual(M.getContext()),
                           M.getDataLayout().getIntPtrType(M.getContext()),
                           /*isVarArg=*/false);
}

FunctionType *Allocator::giveType() const {
  return FunctionType::get(
      Type::getVoidTy(M.getContext()),
      {takeType()->getReturnType(), takeType()->getParamType(0)},
      /*isVarArg=*/false);
}

Error Allocator::checkDeclarations() const {
  auto Fits = [&](StringRef Name, FunctionType *Type) {
    const GlobalValue *Known = M.getNamedValue(Name);
    return !Known ||
           (Known->getValueType() == Type && !Known->hasLocalLinkage());
  };
  if (isGlobal() || (Fits(Take, takeType()) && Fits(Give, giveType())))
    return Error::success();
  return createStringError(
      "allocator= needs the extern \"C\" functions 'void *" + Take +
      "(size_t)' and 'void " + Give +
      "(void *, size_t)', but this unit declares them "
      "otherwise [must-elide-policy]");
}

FunctionCallee Allocator::operatorNew() const {
  return M.getOrInsertFunction(New, takeType());
}

void Allocator::fail(IRBuilderBase &Builder) const {
  if (UsesExceptions)
    Builder.CreateCall(M.getOrInsertFunction(
        targetOf(M).isWindowsMSVCEnvironment() ? "?_Xbad_alloc@std@@YAXXZ"
                                               : "_ZSt17__throw_bad_allocv",
        Builder.getVoidTy()));
  else
    Builder.CreateIntrinsic(Builder.getVoidTy(), Intrinsic::trap, {});
  Builder.CreateUnreachable();
}

Value *Allocator::take(IRBuilderBase &Builder, Value &Bytes,
                       bool Quietly) const {
  if (!isGlobal()) {
    Value *Block =
        Builder.CreateCall(M.getOrInsertFunction(Take, takeType()), &Bytes);
    if (!Quietly)
      emitIf(Builder, Builder.CreateIsNull(Block), [&] { fail(Builder); });
    return Block;
  }
  if (!Quietly)
    return Builder.CreateCall(operatorNew(), &Bytes);
  // std::nothrow is empty, so any address will do for it.
  Type *Pointer = Builder.getPtrTy();
  Value *Tag =
      M.getOrInsertGlobal("must_elide.nothrow", Builder.getInt8Ty(), [&] {
        return new GlobalVariable(M, Builder.getInt8Ty(), /*isConstant=*/true,
                                  GlobalValue::PrivateLinkage,
                                  Builder.getInt8(0), "must_elide.nothrow");
      });
  return Builder.CreateCall(
      M.getOrInsertFunction(NoThrowNew, Pointer, Bytes.getType(), Pointer),
      {&Bytes, Tag});
}

void Allocator::give(IRBuilderBase &Builder, Value &Block, Value &Bytes) const {
  CallInst *Call =
      isGlobal() && !UsesSizedDelete
          ? Builder.CreateCall(M.getOrInsertFunction(Delete,
                                                     Builder.getVoidTy(),
                                                     Block.getType()),
                               &Block)
          : Builder.CreateCall(M.getOrInsertFunction(
                                   isGlobal() ? SizedDelete : Give, giveType()),
                               {&Block, &Bytes});
  Call->setDoesNotThrow();
}

} // namespace must_elide
