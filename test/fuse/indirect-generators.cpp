// A generator that is resumed through its promise dissolves into its consumer,
// also around a call. Where its promise names another, that one is resumed.
// RUN: %elide -O2 -S -emit-llvm %s -o - -Rpass=must-elide-fuse 2> %t \
// RUN:   | FileCheck %s
// RUN: FileCheck %s --check-prefix=REMARK < %t
// RUN: %run-levels %s

#include "protocols.h"

static int Total = 0;
[[gnu::noinline]] static void add(int Value) {
  Total += Value;
  asm volatile("" : : : "memory");
}

static Indirect pairs(int Count) {
  for (int I = 0; I != Count; ++I) {
    co_yield I + 0;
    co_yield 10 * I;
  }
}
static Indirect doubled(Indirect Source) {
  while (Source.next())
    co_yield 2 * Source.value();
}

// REMARK-DAG: 'pairs' fused with 'dissolves'
// REMARK-DAG: 'doubled' fused with 'dissolves'
// CHECK-LABEL: define {{.*}} @dissolves(
// CHECK-NOT: {{alloca|void %}}
// CHECK: {{^}}}
extern "C" [[gnu::noinline]] void dissolves(int Count) {
  const Indirect All = doubled(pairs(Count));
  while (All.next())
    add(All.value());
}

[[gnu::noinline]] static void redirect(const int &Value, const Indirect &From,
                                       const Indirect &To) {
  if (Value == 10)
    From.Handle.promise().Innermost = To.Handle;
}

static int redirected(bool InSight) {
  int Sum = 0;
  const Indirect Other = doubled(pairs(2));
  const Indirect All = pairs(100);
  while (All.next()) {
    Sum += All.value();
    if (!InSight)
      redirect(All.value(), All, Other);
    else if (All.value() == 10)
      All.Handle.promise().Innermost = Other.Handle;
  }
  return Sum;
}

static Job acrossSuspensions(int Count) {
  int Sum = 0;
  const Indirect All = pairs(Count);
  while (All.next()) {
    co_await Park();
    Sum += All.value();
  }
  co_return Sum;
}

int main() {
  EXPECT_ALLOCATIONS(0, dissolves(opaque(4)));
  EXPECT(Total == 2 * 66);
  EXPECT(redirected(opaque(0)) == 11 + 22);
  EXPECT(redirected(opaque(1)) == 11 + 22);
  EXPECT(finish(acrossSuspensions(opaque(4))) == 66);
}
