// Guaranteed tail calls and computed jumps keep working around marked calls.
// RUN: %run-levels %s -Wno-backend-plugin

#include "tasks.h"

Task<Always> leaf(int N) { co_return N; }

int tailAfterCall(int N) {
  if (!leaf(N).run())
    return 0;
  [[clang::musttail]] return tailAfterCall(N - 1);
}

// A copy of this forwarder would jump into the original.
Task<Always> jumps(int N) {
  static void *const Targets[] = {&&first, &&second};
  goto *Targets[N];
first:
  return leaf(1);
second:
  return leaf(2);
}

int main() {
  EXPECT_ALLOCATIONS(0, EXPECT(tailAfterCall(opaque(1'000'000)) == 0));
  EXPECT_ALLOCATIONS(1, EXPECT(jumps(opaque(1)).run() == 2));
}
