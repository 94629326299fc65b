// 100,000 tasks, all suspended at once in a call into another translation unit.
// Each then holds a frame stack of its own. An operation is one task.

#include "Crowd.h"

/// In asleep_callees.cpp.
Task receive(RunLoop &Loop, Value Id);

static Task connection(RunLoop &Loop, Value Id) {
  co_return work(co_await receive(Loop, Id));
}

Outcome runWorkload() { return runCrowd<connection>(); }
