//===- TestedValues.h - Using what a passed test has shown ----------------===//
//
// Where a pointer has been found equal to an address inside the frame, it is
// replaced by that. An await_suspend writes to the next promise before its
// result can be tested, so those stores move below the test:
//
//   next.consumer = frame               if (next == slot)
//   if (next == slot) ...       ==>       slot.consumer = frame; ...
//   else ...                            else
//                                         next.consumer = frame; ...
//
// A store through `next` could be to any field. One through `slot` is not.
//
//===----------------------------------------------------------------------===//

#ifndef MUST_ELIDE_LLVM_PASS_FUSING_TESTEDVALUES_H
#define MUST_ELIDE_LLVM_PASS_FUSING_TESTEDVALUES_H

#include "llvm-pass/fusing/FrameFields.h"

namespace must_elide {

/// Returns whether it has changed \p F.
bool useTestedValues(llvm::Function &F, const OwnFrame &Own);

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_FUSING_TESTEDVALUES_H
