//===- SharedEntry.h - One ramp for the heap and the frame stack ----------===//

#ifndef MUST_ELIDE_LLVM_PASS_PLACING_SHAREDENTRY_H
#define MUST_ELIDE_LLVM_PASS_PLACING_SHAREDENTRY_H

#include "llvm-pass/stacking/Descriptor.h"

namespace must_elide {

/// Leaves of the ordinary ramp \p F just a jump to \p Entry, which allocates
/// when it has no slot; unless stock CoroElide may still want \p F at link
/// time.
void shareEntry(llvm::Function &F, llvm::Function &Entry, RoomUse Room);

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_PLACING_SHAREDENTRY_H
