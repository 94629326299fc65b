//===- LastingSlots.h - Slots that outlive a block ------------------------===//
//
// A lasting slot is in static, thread-local or given storage. It is no part of
// its caller's frame, so the caller need not wait for its size, and must not: a
// coroutine may start itself in such a slot. Lowering rewrites the call to
//
//   call @f.placed.later(args, ptr %given) [ "must-elide"(i32 Id, ptr @f) ]
//
// which the optimiser may copy, and move into other functions. The callee is a
// declaration, so that nothing is concluded from a ramp that the call may not
// go to in the end. All such calls get their slots once all frames have sizes.
// A call whose callee has a bound gets its slot at once.
//
//===----------------------------------------------------------------------===//

#ifndef MUST_ELIDE_LLVM_PASS_PLACING_LASTINGSLOTS_H
#define MUST_ELIDE_LLVM_PASS_PLACING_LASTINGSLOTS_H

#include "llvm-pass/marks/Reporter.h"
#include "llvm-pass/placing/SlotTable.h"

namespace must_elide {

/// Lowers \p Call, which is to go to \p Placed with lasting slot number \p Id.
/// \p Given is the address of its storage, if it is given any.
void lowerLastingCall(llvm::CallBase &Call, llvm::FunctionCallee Placed,
                      llvm::Value *Given, unsigned Id, SlotTable &State,
                      Reporter &Report);

/// Sets IsChecked on all that can start a coroutine in given storage. To be
/// called when all calls are lowered.
void noteCheckedCallees(SlotTable &State);

/// Gives the deferred calls their slots, or sends them to the heap. To be
/// called when all coroutines are split.
void placeLastingSlots(SlotTable &State, Reporter &Report);

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_PLACING_LASTINGSLOTS_H
