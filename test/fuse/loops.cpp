// A loop around a fused await keeps its variables in registers, and its frame
// is whole whenever the child suspends or throws.
// RUN: %elide -O2 -fno-unroll-loops -S -emit-llvm %s -o - | FileCheck %s
// RUN: %run-levels %s

#include "jobs.h"

#include <initializer_list>

static Job square(int N) { co_return (N * N); }

// CHECK-LABEL: define {{.*}}mixSquares{{.*}}.resume(
// CHECK: = mul
// CHECK-NOT: store
// CHECK: br i1 {{.*}} !llvm.loop
Job mixSquares(int Count) {
  int Mixed = 0;
  for (int I = 0; I != Count; ++I)
    Mixed ^= co_await square(I);
  co_return Mixed;
}

static Job step(int N, int Period) {
  if (N % Period == 0)
    co_await Park();
  if (N == 40)
    throw N;
  co_return N;
}

static Job sumOdd(int Count, int Period) {
  int Sum = 0;
  for (int I = 0; I != Count; ++I) {
    const int Value = co_await step(I, Period);
    if (Value % 2 == 0)
      continue;
    if (Value > 20 && Period == 5)
      break;
    Sum += Value;
  }
  co_return Sum;
}

static Job roundsBeforeThrow(int Period) {
  int Rounds = 0;
  try {
    for (;; ++Rounds)
      co_await step(Rounds, Period);
  } catch (int Thrown) {
    EXPECT(Thrown == 40);
  }
  co_return Rounds;
}

int main() {
  EXPECT(finish(mixSquares(opaque(4))) == (1 ^ 4 ^ 9));
  for (const int Period : {1, 2, 5, 7, 100}) {
    EXPECT(finish(sumOdd(opaque(30), Period)) == (Period == 5 ? 100 : 225));
    EXPECT(finish(roundsBeforeThrow(opaque(Period))) == 40);
  }
}
