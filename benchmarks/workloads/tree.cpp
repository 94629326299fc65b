// A binary tree of awaits, 6 deep. An operation is one call.

#include "Task.h"

constexpr int Depth = 6;
constexpr Value CallsPerTree = (2U << Depth) - 1;
constexpr Value Trees = 100;

template <int Level> static Task tree(Value X) {
  if constexpr (Level == 0) {
    co_return work(X);
  } else {
    const Value Left = co_await tree<Level - 1>(2 * X);
    const Value Right = co_await tree<Level - 1>((2 * X) + 1);
    co_return work(Left + Right);
  }
}

static Task root(Value Count) {
  Value Sum = 0;
  for (Value I = 0; I < Count; ++I)
    Sum += co_await tree<Depth>(I);
  co_return Sum;
}

Outcome runWorkload() {
  return {runToEnd(root(opaque(Trees))), Trees * CallsPerTree};
}
