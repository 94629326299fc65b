//===- Fuser.cpp - Removing the hand-over between a parent and its child --===//

#include "llvm-pass/fusing/Fuser.h"
#include "llvm-pass/fusing/DirectCalls.h"
#include "llvm-pass/fusing/Inlining.h"
#include "llvm-pass/placing/Pins.h"

using namespace llvm;

namespace must_elide {

void Fuser::afterPlacing(Function &F, ArrayRef<PlacedCall> Placed,
                         FunctionAnalysisManager &FAM) {
  if (!Enabled || F.hasOptNone())
    return;
  for (const auto &[Handle, Info] : Placed) {
    auto *Call = cast_if_present<CallBase>(static_cast<Value *>(Handle));
    if (!Call)
      continue;
    const Coroutine *Only = Info->Callee->Occupant;
    auto *Storage = dyn_cast<AllocaInst>(slotOf(*Call));
    if (Only && Only->Resume && Storage)
      setOccupant(*Storage, cast<Function>(*Only->Resume),
                  cast<Function>(*Only->Cleanup));
    if (!Call->isNoInline())
      inlineBeforeSplit(*Call, inlineLimit(F), FAM);
  }
  if (!isPinned(F))
    DirectCallsPass().run(F, FAM);
}

} // namespace must_elide
