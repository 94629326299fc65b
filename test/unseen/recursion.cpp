// Recursion takes a few segments, and no machine stack.
// RUN: %run-levels %s
// RUN: %elide -O2 -g -fplugin-arg-must_elide-check %s -o %t && %t

#include "jobs.h"

static Job inTurn(int N) {
  if (N < 2)
    co_return N;
  const int Left = co_await inTurn(N - 1);
  co_return Left + co_await inTurn(N - 2);
}

static Job inOneExpression(int N) {
  co_return N < 2
      ? N
      : co_await inOneExpression(N - 1) + co_await inOneExpression(N - 2);
}

static Job overChildren(int Depth) {
  int Count = 1;
  for (int Child = 0; Child < Depth; ++Child)
    Count += co_await overChildren(Child);
  co_await Park();
  co_return Count;
}

// The two frames differ in size, and one call goes through a forwarder.
static Job odd(int N);
static Job toOdd(int N) { return odd(N); }
static Job even(int N) { co_return N ? co_await toOdd(N - 1) : 1; }
static Job odd(int N) {
  volatile char Large[300];
  Large[299] = 5;
  const int Result = N ? co_await even(N - 1) : 0;
  co_return Result + Large[299] - 5;
}

static char *Deepest;
static Job descend(int N) {
  if (N)
    co_return 1 + co_await descend(N - 1);
  Deepest = static_cast<char *>(__builtin_frame_address(0));
  co_await Park();
  co_return 0;
}

static long bytesAtDepth(int N) {
  const long Before = BytesAllocated;
  EXPECT(finish(descend(N)) == N);
  return BytesAllocated - Before;
}

int main() {
  EXPECT_SETTLES(55, co_await inTurn(opaque(10)));
  EXPECT_SETTLES(55, co_await inOneExpression(opaque(10)));
  EXPECT_SETTLES(64, co_await overChildren(opaque(6)));
  EXPECT_SETTLES(1, co_await even(opaque(100)));

  const long Before = Allocations;
  EXPECT(bytesAtDepth(200000) <= 12 * bytesAtDepth(20000));
  EXPECT(Allocations - Before < 120);
  EXPECT(static_cast<char *>(__builtin_frame_address(0)) - Deepest < 4096);

  // Destroying the root destroys the chain, and releases its segments.
  descend(50).Handle.resume();
  EXPECT(Allocations == Releases && BytesAllocated == BytesReleased);
}
