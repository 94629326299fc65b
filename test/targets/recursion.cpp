// Recursion on the frame stack stops allocating, and survives a cancellation
// at its deepest.
// RUN: %elide -O0 -c %s -o %t.o
// RUN: %run-linked -static %t.o
// RUN: %elide -O2 -c %s -o %t.o
// RUN: %run-linked %t.o

#include "jobs.h"

static Job fibonacci(int N) {
  if (N < 2)
    co_return N;
  const int First = co_await fibonacci(N - 1);
  co_return First + co_await fibonacci(N - 2);
}

static Job odd(int N);

static Job even(int N) {
  if (N != 0)
    co_return co_await odd(N - 1);
  co_await Park();
  co_return 1;
}

static Job odd(int N) {
  const volatile long long Kept = N;
  const int Answer = N != 0 ? co_await even(N - 1) : 0;
  EXPECT(Kept == N);
  co_return Answer;
}

int main() {
  EXPECT_SETTLES(21, co_await fibonacci(opaque(8)));
  EXPECT_SETTLES(1, co_await even(opaque(300)));

  even(opaque(100)).Handle.resume();
  EXPECT(Allocations == Releases);
  EXPECT(BytesAllocated == BytesReleased);
}
