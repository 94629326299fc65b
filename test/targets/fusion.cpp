// Fused awaits give their results, also after a real suspension or an
// exception, and a long loop of them does not grow the machine stack.
// RUN: %elide -O2 -c %s -o %t.o -Rpass=must-elide-fuse 2>&1 | FileCheck %s
// RUN: %run-linked %t.o
// RUN: %elide -Os -c %s -o %t.o
// RUN: %run-linked -static %t.o

#include "jobs.h"

static Job halve(int Value) {
  if (Value % 1000 == 0)
    co_await Park();
  if (Value < 0)
    throw Value;
  co_return Value / 2;
}

[[gnu::noinline]] static Job scale(double Factor, long long Value) {
  // CHECK-DAG: fusion.cpp:[[#@LINE+1]]:{{.*}} fused
  const int Half = co_await halve(static_cast<int>(Value));
  co_return static_cast<int>(Half * Factor);
}

[[gnu::noinline]] static void *stackPointer() {
  return __builtin_frame_address(0);
}

static Job countMatches(int Rounds) {
  int Matches = 0;
  char *const Start = static_cast<char *>(stackPointer());
  for (int Value = 0; Value != Rounds; ++Value) {
    // CHECK-DAG: fusion.cpp:[[#@LINE+1]]:{{.*}} fused
    Matches += co_await scale(2.0, Value) == Value;
    EXPECT(Start - static_cast<char *>(stackPointer()) < 4096);
  }
  co_return Matches;
}

static Job recovers(int Value) {
  try {
    // CHECK-DAG: fusion.cpp:[[#@LINE+1]]:{{.*}} fused
    co_return co_await scale(1.0, Value);
  } catch (int Thrown) {
    co_return -Thrown;
  }
}

int main() {
  EXPECT_ALLOCATIONS(
      0, EXPECT(finish(MUST_ELIDE(countMatches(opaque(5000)))) == 2500));
  EXPECT(finish(recovers(opaque(8))) == 4);
  EXPECT(finish(recovers(opaque(-7))) == 7);
  EXPECT(finish(recovers(opaque(-2000))) == 2000);
}
