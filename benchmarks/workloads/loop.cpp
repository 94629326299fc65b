// A loop that awaits a leaf. An operation is one call.

#include "Task.h"

constexpr Value Calls = 10'000;

static Task leaf(Value X) { co_return work(X); }

static Task root(Value Count) {
  Value Sum = 0;
  for (Value I = 0; I < Count; ++I)
    Sum += co_await leaf(I);
  co_return Sum;
}

Outcome runWorkload() { return {runToEnd(root(opaque(Calls))), Calls}; }
