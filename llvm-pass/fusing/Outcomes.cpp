//===- Outcomes.cpp - Whether a call is fused, or why not -----------------===//

#include "llvm-pass/fusing/Outcomes.h"

namespace must_elide {

FusionRemark describe(Fusion Outcome) {
  switch (Outcome) {
  case Fusion::Inlined:
    return {"Inlined", "its start is inlined", true};
  case Fusion::Called:
    return {"Called", "it is called directly", true};
  case Fusion::NotOptimizing:
    return {"NotOptimizing", "the function is not optimised"};
  case Fusion::Disabled:
    return {"Disabled", "'no-fuse' is given"};
  case Fusion::Size:
    return {"Size", "the function is optimised for size"};
  case Fusion::Cold:
    return {"Cold", "the call is cold"};
  case Fusion::Large:
    return {"Large", "it is too large to inline, or is not to be inlined"};
  case Fusion::NotResumed:
    return {"NotResumed", "its caller is not seen to resume it"};
  case Fusion::NoAwaiter:
    return {"NoAwaiter", "its task is handed to another function, which "
                         "awaits it"};
  case Fusion::NoTransfer:
    return {"NoTransfer", "await_suspend returns no handle, and is not "
                          "seen to resume it"};
  case Fusion::OtherTarget:
    return {"OtherTarget", "await_suspend returns another coroutine"};
  case Fusion::UnknownChild:
    return {"UnknownChild", "it cannot be seen, or its slot is aligned at run "
                            "time or can hold one of several coroutines"};
  case Fusion::ChildNeverTransfers:
    return {"ChildNeverTransfers", "it never hands back by symmetric transfer"};
  case Fusion::InRamp:
    return {"InRamp", "the await comes before the caller's first suspension"};
  case Fusion::NoTailCall:
    return {"NoTailCall", "the hand-over is no tail call on this target"};
  case Fusion::Stack:
    return {"Stack", "the coroutines would need too much machine stack at "
                     "once"};
  case Fusion::Incompatible:
    return {"Incompatible", "the two functions' attributes differ"};
  case Fusion::Skipped:
    return {"Skipped", "'bisect' or 'skip' leaves it out"};
  }
  llvm_unreachable("unknown outcome");
}

} // namespace must_elide
