// Where size matters, a call on the frame stack is one call to a shared helper.
// RUN: %elide -Oz -S -emit-llvm %s -o - | FileCheck %s
// RUN: %run-levels %s

#include "jobs.h"

static Job leaf(int N) { co_return N + 1; }
static Job (*volatile Callee)(int) = leaf;

// CHECK-LABEL: define {{.*}}twice{{.*}}.resume(
// CHECK-NOT: @must_elide.find
// CHECK-COUNT-2: invoke {{.*}} @must_elide.detour(
// CHECK-NOT: @must_elide.find
// CHECK: {{^}}}
Job twice(int N) {
  N = co_await Callee(N);
  co_return co_await Callee(N);
}

int main() { EXPECT_SETTLES(5, co_await twice(3)); }
