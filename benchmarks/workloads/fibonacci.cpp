// The 20th Fibonacci number, by recursion. An operation is one call.

#include "Task.h"

constexpr Value Index = 20;

static Task fibonacci(Value N) {
  if (opaque(N) < 2)
    co_return N;
  const Value Previous = co_await fibonacci(N - 1);
  const Value BeforeThat = co_await fibonacci(N - 2);
  co_return Previous + BeforeThat;
}

static constexpr Value callsFor(Value N) {
  return N < 2 ? 1 : 1 + callsFor(N - 1) + callsFor(N - 2);
}

Outcome runWorkload() {
  constexpr Value Calls = callsFor(Index);
  return {runToEnd(fibonacci(opaque(Index))), Calls};
}
