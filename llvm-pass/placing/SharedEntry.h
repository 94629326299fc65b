//===- SharedEntry.h - One ramp for the heap and the frame stack ----------===//
//
// Two whole ramps for each published coroutine are too much code. So the
// ordinary one only allocates, and leaves the rest to the entry:
//
//   R f(args...) { return entry(args..., /*end=*/1, operator new(N)); }
//
// No room ends at address 1, so that tells the entry that its slot is on the
// heap, and has to be released. Other units never pass it.
//
//===----------------------------------------------------------------------===//

#ifndef MUST_ELIDE_LLVM_PASS_PLACING_SHAREDENTRY_H
#define MUST_ELIDE_LLVM_PASS_PLACING_SHAREDENTRY_H

#include "llvm/IR/IRBuilder.h"

namespace must_elide {

/// The call that allocates the frame of the unsplit \p F, if that is all that
/// it takes and the call cannot give null.
llvm::CallBase *findPlainAllocation(llvm::Function &F);

/// Whether the \p End of an entry says that the slot is on the heap.
llvm::Value *saysAllocated(llvm::IRBuilderBase &Builder, llvm::Value &End);
/// Whether it is the end of a room, and neither that nor null.
llvm::Value *saysRoom(llvm::IRBuilderBase &Builder, llvm::Value &End);

/// Leaves of the ordinary ramp that holds \p Allocation just that and a jump to
/// \p Entry; unless stock CoroElide may still want the ramp at link time.
void shareEntry(llvm::CallBase &Allocation, llvm::Function &Entry);

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_PLACING_SHAREDENTRY_H
