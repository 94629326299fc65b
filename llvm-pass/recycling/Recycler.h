//===- Recycler.h - Taking heap frames from the thread's cache ------------===//
//
// A recycled coroutine keeps its llvm.coro.alloc and llvm.coro.free, so it can
// still be given a slot, or be elided by stock LLVM. Only the calls that those
// guard are replaced: first by placeholders, which cost the optimiser as much
// as the calls did, and when it is done with coroutines by BlockCache's code.
//
// A frame's ramp and its destroy function come from one unit. So whatever
// options other units have, a block goes back the way that it came.
//
//===----------------------------------------------------------------------===//

#ifndef MUST_ELIDE_LLVM_PASS_RECYCLING_RECYCLER_H
#define MUST_ELIDE_LLVM_PASS_RECYCLING_RECYCLER_H

#include "llvm-pass/marks/Mark.h"
#include "llvm-pass/recycling/BlockCache.h"

namespace must_elide {

class Recycler {
public:
  /// To be made before \p M is optimised.
  Recycler(llvm::Module &M, const MarkOptions &Options);

  /// Returns false, and changes nothing, unless the unsplit \p Coroutine
  /// allocates and releases its frame as Clang's coroutines do.
  bool recycle(llvm::Function &Coroutine);

  /// Replaces the placeholders that are left.
  void finish();

private:
  OnFailure failureOf(const llvm::CallBase &Allocation) const;

  llvm::Module &M;
  Allocator Heap;
  uint64_t Limit;
  bool Poisons, UsesExceptions;
};

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_RECYCLING_RECYCLER_H
