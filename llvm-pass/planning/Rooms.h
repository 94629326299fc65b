//===- Rooms.h - Which calls use the frame stack --------------------------===//

#ifndef MUST_ELIDE_LLVM_PASS_PLANNING_ROOMS_H
#define MUST_ELIDE_LLVM_PASS_PLANNING_ROOMS_H

#include "llvm-pass/planning/Plan.h"

namespace must_elide {

/// Sends the awaited calls that can have no slot to the frame stack, and finds
/// all calls that a room has to pass through on its way to them.
void planFrameStack(Plan &Instances, const Abilities &Can);

/// Whether what the published \p I offers may lie on a frame stack.
bool isPublishedForStack(const Instance &I);

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_PLANNING_ROOMS_H
