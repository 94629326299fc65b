// A loop over the frames of a recursion reaches the child at a constant offset,
// and in the next round as the frame itself. The scheduler must not mix the two.
// REQUIRES: x86-64
// RUN: %elide -O2 -S -emit-llvm %s -o - | FileCheck %s

// CHECK-LABEL: define {{.*}}descend{{.*}}.resume(
// CHECK:       call void asm sideeffect "", "~{memory}"()
// CHECK:       getelementptr i8, ptr %{{[0-9]+}}, i64 {{[0-9][0-9][0-9]}}

#include "jobs.h"

Job descend(int Depth) {
  int Sum = 0;
  for (int Round = 0; Round != opaque(Depth); ++Round)
    Sum += co_await descend(Depth - 1);
  co_return Sum;
}
