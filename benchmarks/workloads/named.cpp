// A loop that awaits a leaf through a variable, which neither the awaited rule
// nor the upstream attribute covers. An operation is one call.

#include "Task.h"

constexpr Value Calls = 10'000;

static AlwaysTask leaf(Value X) { co_return work(X); }

static Task root(Value Count) {
  Value Sum = 0;
  for (Value I = 0; I < Count; ++I) {
    const AlwaysTask Child = leaf(I);
    Sum += co_await Child;
  }
  co_return Sum;
}

Outcome runWorkload() { return {runToEnd(root(opaque(Calls))), Calls}; }
