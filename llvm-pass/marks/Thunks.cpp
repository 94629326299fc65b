//===- Thunks.cpp - Forwarders that have no source ------------------------===//

#include "llvm-pass/marks/Thunks.h"
#include "llvm-pass/marks/MarkedCallFinder.h"
#include "llvm/Demangle/Demangle.h"
#include "llvm/IR/InstIterator.h"

using namespace llvm;

namespace must_elide {

static bool isThunk(Function &F, const Function &Of) {
  StringRef Name = F.getName();
  bool IsNamedSo = Name.starts_with("_ZTh") || Name.starts_with("_ZTv") ||
                   Name.starts_with("_ZTc") ||
                   (Name.starts_with("_Z") && Name.contains("8__invoke") &&
                    F.arg_size() + 1 == Of.arg_size());
  return IsNamedSo && !F.isVarArg() && !F.isPresplitCoroutine() &&
         F.getReturnType() == Of.getReturnType() &&
         F.hasStructRetAttr() == Of.hasStructRetAttr() &&
         count_if(instructions(F),
                  [](Instruction &I) { return asProgramCall(I); }) == 1;
}

void markThunks(MarkedModule &Marked) {
  SmallVector<MarkedFunction, 0> Thunks;
  for (const auto &[F, MF] : Marked) {
    if (!MF.Published)
      continue;
    for (User *U : F->users()) {
      auto *Call = dyn_cast<CallBase>(U);
      if (!Call || Call->getCalledFunction() != F ||
          Marked.contains(Call->getFunction()) ||
          !isThunk(*Call->getFunction(), *F))
        continue;
      MarkedFunction &Thunk = Thunks.emplace_back();
      Thunk.F = Call->getFunction();
      Thunk.IsThunk = true;
      Thunk.Published = MF.Published;
      Thunk.Published->FrameStack &= MF.KeepMarkers.empty();
      Thunk.Scopes.emplace_back();
      Thunk.Sites.push_back({*Thunk.Published, nullptr, Call, F});
      Thunk.Sites.back().Info.Return = Returned::Operand;
      Thunk.Sites.back().Info.Indirect = false;
      Thunk.Sites.back().Info.Callee = demangle(F->getName());
    }
  }
  for (MarkedFunction &Thunk : Thunks)
    Marked.insert({Thunk.F, std::move(Thunk)});
}

} // namespace must_elide
