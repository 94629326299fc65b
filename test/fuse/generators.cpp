// A pipeline of generators becomes a loop.
// RUN: %elide -O2 -S -emit-llvm %s -o - | FileCheck %s

#include "tasks.h"

static Generator<Always> upTo(int N) {
  for (int I = 0; I < N; ++I)
    co_yield I;
}
static Generator<Always> doubled(Generator<Always> Source) {
  for (int I : Source)
    co_yield 2 * I;
}

// CHECK-LABEL: define {{.*}} @pipeline(
// CHECK-NOT: {{alloca|call fastcc}}
// CHECK: {{^}}}
extern "C" int pipeline(int N) {
  int Sum = 0;
  for (int I : doubled(upTo(N)))
    Sum += I;
  return Sum;
}
