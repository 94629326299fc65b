// A chain of awaits, 8 deep, whose leaf yields to a run loop once in PERIOD
// calls. Its coroutines return TASK. An operation is one call.

#include "OtherTasks.h"
#include "RunLoop.h"
#include "Task.h"

#ifndef PERIOD
#define PERIOD 1
#endif
#ifndef TASK
#define TASK Task
#endif

constexpr int Depth = 8;
constexpr Value Chains = 1'000;

template <int Level> static TASK chain(RunLoop &Loop, Value X) {
  if constexpr (Level == 1) {
    if (opaque(X) % PERIOD == 0)
      co_await Loop.yield();
    co_return work(X);
  } else {
    co_return work(co_await chain<Level - 1>(Loop, X));
  }
}

static TASK root(RunLoop &Loop, Value Count) {
  Value Sum = 0;
  for (Value I = 0; I < Count; ++I)
    Sum += co_await chain<Depth>(Loop, I);
  co_return Sum;
}

Outcome runWorkload() {
  RunLoop Loop;
  const TASK Root = root(Loop, opaque(Chains));
  Root.start();
  Loop.drain();
  return {Root.result(), Chains * Depth};
}
