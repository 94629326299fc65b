//===- Cycles.h - Frames that would contain themselves --------------------===//
//
// A cycle of calls is harmless where a plain function on it keeps the next
// frame on its stack. Only a cycle of containment has no finite size.
//
//===----------------------------------------------------------------------===//

#ifndef MUST_ELIDE_LLVM_PASS_PLANNING_CYCLES_H
#define MUST_ELIDE_LLVM_PASS_PLANNING_CYCLES_H

#include "llvm-pass/planning/Plan.h"

namespace must_elide {

/// Refuses the calls to coroutines that lie on a cycle: first the awaited ones,
/// which ask for no guarantee, and then the others if a cycle is left.
void breakCoroutineCycles(Plan &Instances);

/// Lets forwarders that only return calls to each other share one slot, and
/// refuses the calls on any other cycle of forwarders.
void breakForwarderCycles(Plan &Instances);

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_PLANNING_CYCLES_H
