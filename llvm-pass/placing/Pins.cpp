//===- Pins.cpp - Keeping a function whole while it waits for sizes -------===//

#include "llvm-pass/placing/Pins.h"
#include "llvm/IR/InstIterator.h"
#include "llvm/IR/InstrTypes.h"
#include "llvm/IR/Module.h"

using namespace llvm;

namespace must_elide {

/// On a function, its value lists the attributes that the pin has changed. On a
/// call it stands for `alwaysinline`.
static constexpr StringLiteral Pinned = "must-elide-pinned";

static constexpr std::pair<Attribute::AttrKind, bool> WhilePinned[] = {
    {Attribute::AlwaysInline, false},
    {Attribute::NoInline, true},
    {Attribute::NoDuplicate, true}};

static void setAttribute(Function &F, Attribute::AttrKind Kind, bool Has) {
  if (Has)
    F.addFnAttr(Kind);
  else
    F.removeFnAttr(Kind);
}

bool isPinned(const Function &F) { return F.hasFnAttribute(Pinned); }

void pin(Function &F) {
  if (isPinned(F))
    return;
  std::string Changed;
  for (auto [Kind, Has] : WhilePinned) {
    if (F.hasFnAttribute(Kind) != Has)
      Changed += Attribute::getNameFromAttrKind(Kind).str() + ",";
    setAttribute(F, Kind, Has);
  }
  F.addFnAttr(Pinned, Changed);
}

void unpin(Function &F) {
  StringRef Changed = F.getFnAttribute(Pinned).getValueAsString();
  for (auto [Kind, Has] : WhilePinned)
    if (Changed.contains(Attribute::getNameFromAttrKind(Kind)))
      setAttribute(F, Kind, !Has);
  F.removeFnAttr(Pinned);

  for (User *U : F.users()) {
    auto *Call = dyn_cast<CallBase>(U);
    if (Call && Call->getCalledOperand() == &F &&
        Call->getAttributes().hasFnAttr(Pinned)) {
      Call->removeFnAttr(Pinned);
      Call->addFnAttr(Attribute::AlwaysInline);
    }
  }
}

void suspendForcedInlining(Module &M) {
  for (Function &F : M) {
    for (Instruction &I : instructions(F)) {
      auto *Call = dyn_cast<CallBase>(&I);
      if (!Call || !Call->getAttributes().hasFnAttr(Attribute::AlwaysInline))
        continue;
      Function *Callee = Call->getCalledFunction();
      if (Callee && !isPinned(*Callee))
        continue;
      Call->removeFnAttr(Attribute::AlwaysInline);
      // A call through a pointer may never become direct, and so is not noted.
      if (Callee)
        Call->addFnAttr(Attribute::get(M.getContext(), Pinned));
    }
  }
}

} // namespace must_elide
