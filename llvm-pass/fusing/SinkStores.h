//===- SinkStores.h - Keeping stores to a frame off the fast path ---------===//
//
// A child's frame must be whole if the child suspends, and is dead once the
// child is destroyed. So most stores to it are needed on a rare path alone:
//
//   frame.x = a                      if (wait) {
//   if (wait) { suspend }     ==>      frame.x = a; suspend
//   end of the slot                  }
//
// A store is delayed only while alias analysis shows that nothing can read or
// write its place, and never past an atomic, an exception or a return. It is
// dropped only where it is overwritten. No path gains a store.
//
//===----------------------------------------------------------------------===//

#ifndef MUST_ELIDE_LLVM_PASS_FUSING_SINKSTORES_H
#define MUST_ELIDE_LLVM_PASS_FUSING_SINKSTORES_H

#include "llvm-pass/fusing/FrameFields.h"

namespace must_elide {

void sinkFrameStores(llvm::Function &F, const FrameFields &Fields);

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_FUSING_SINKSTORES_H
