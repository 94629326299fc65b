// In C++23 a task in the range of a loop lives as long as the loop.
// RUN: %run-levels %s -std=c++23 -fplugin-arg-must_elide-check

#include "tasks.h"

struct Pair {
  const int *begin() const { return Values; }
  const int *end() const { return Values + 2; }
  int Values[2];
};

AwaitedTask<> leaf(int N) { co_return N; }
Task<Always> parent() {
  int Sum = 0;
  for (int N : Pair{{co_await leaf(1), 2}})
    Sum += co_await leaf(N);
  co_return Sum;
}

int main() { EXPECT_ALLOCATIONS(0, EXPECT(parent().run() == 3)); }
