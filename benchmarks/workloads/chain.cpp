// A chain of awaits, 8 deep. An operation is one call.

#include "Task.h"

constexpr int Depth = 8;
constexpr Value Chains = 1'000;

template <int Level> static Task chain(Value X) {
  if constexpr (Level == 1)
    co_return work(X);
  else
    co_return work(co_await chain<Level - 1>(X));
}

static Task root(Value Count) {
  Value Sum = 0;
  for (Value I = 0; I < Count; ++I)
    Sum += co_await chain<Depth>(I);
  co_return Sum;
}

Outcome runWorkload() {
  return {runToEnd(root(opaque(Chains))), Chains * Depth};
}
