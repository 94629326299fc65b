// A function that waits for its slots' sizes is not inlined before it has them,
// even where the program insists, and is inlined afterwards.
// RUN: %run-levels %s
// RUN: %elide -O0 -S -emit-llvm %s -o - | FileCheck %s

#include "tasks.h"

static Task<Always> leaf(int N) { co_return N; }
[[gnu::always_inline]] static inline int insists(int N) {
  return leaf(N).run();
}
static int ordinary(int N) { return leaf(N).run(); }

// CHECK-LABEL: define {{.*}} @flat(
// CHECK-NOT: call {{.*}}{{insists|ordinary}}
// CHECK: {{^}}}
// CHECK-NOT: must-elide-pinned
extern "C" [[gnu::flatten]] int flat(int N) { return ordinary(N) + insists(N); }

static Task<Always> parent(int N) { co_return insists(N) + flat(N); }

int main() { EXPECT_ALLOCATIONS(0, EXPECT(parent(opaque(1)).run() == 3)); }
