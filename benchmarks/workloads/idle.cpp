// 100,000 connections, each of which makes one costly call into another
// translation unit and then sleeps. The call is deep if DEEP is defined, and
// else has a large frame. An operation is one task.

#include "Crowd.h"

/// In idle_callees.cpp.
Task descend(Value Levels, Value Id);
Task shakeHands(Value Id);

static Task connection(RunLoop &Loop, Value Id) {
#ifdef DEEP
  const Value Key = co_await descend(32, Id);
#else
  const Value Key = co_await shakeHands(Id);
#endif
  co_await Loop.yield();
  co_return work(Key);
}

Outcome runWorkload() { return runCrowd<connection>(); }
