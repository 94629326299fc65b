//===- Outcomes.h - Whether a call is fused, or why not -------------------===//

#ifndef MUST_ELIDE_LLVM_PASS_FUSING_OUTCOMES_H
#define MUST_ELIDE_LLVM_PASS_FUSING_OUTCOMES_H

#include "llvm-pass/marks/Reporter.h"

namespace must_elide {

/// What becomes of the hand-over to a coroutine that has a slot.
enum class Fusion : uint8_t {
  Inlined,
  Called,
  NotOptimizing,
  Disabled,
  Size,
  Cold,
  Large,
  NoAwaiter,
  NotResumed,
  NoTransfer,
  OtherTarget,
  UnknownChild,
  ChildNeverTransfers,
  InRamp,
  NoTailCall,
  Stack,
  Incompatible,
  Skipped,
};

FusionRemark describe(Fusion Outcome);

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_FUSING_OUTCOMES_H
