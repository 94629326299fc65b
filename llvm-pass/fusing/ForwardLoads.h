//===- ForwardLoads.h - Using what is known to be in a frame --------------===//
//
// A load of a field is replaced where, on each way to it, the field was last
// loaded or stored, and nothing since may have written to it.
//
//===----------------------------------------------------------------------===//

#ifndef MUST_ELIDE_LLVM_PASS_FUSING_FORWARDLOADS_H
#define MUST_ELIDE_LLVM_PASS_FUSING_FORWARDLOADS_H

#include "llvm-pass/fusing/FrameFields.h"

namespace must_elide {

/// \p F runs on a frame that names \p Resume as it starts, unless that is null.
/// Returns whether it replaced any load.
bool forwardFrameLoads(llvm::Function &F, llvm::Function *Resume,
                       const FrameFields &Fields);

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_FUSING_FORWARDLOADS_H
