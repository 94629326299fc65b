// AddressSanitizer reports the use of a dead frame in a segment.
// REQUIRES: compiler-rt
// RUN: %elide -O0 -fsanitize=address %s -o %t && not %t 2>&1 | FileCheck %s
// RUN: %elide -O2 -fsanitize=address %s -o %t && not %t 2>&1 | FileCheck %s
// CHECK: alive: 7
// CHECK: AddressSanitizer: use-after-poison

#include "jobs.h"

static const volatile int *Kept;

static Job leaks(int Value) {
  const int Local = Value;
  Kept = &Local;
  co_await Park();
  fprintf(stderr, "alive: %d\n", *Kept);
  co_return 0;
}

static Job (*volatile Pointer)(int) = leaks;

static Job reads() {
  co_await Pointer(7);
  co_return *Kept;
}

int main() { return finish(reads()) - 7; }
