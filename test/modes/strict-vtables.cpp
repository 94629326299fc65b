// The copies of a ramp each read the same pointer to a vtable.
// RUN: %run-levels %s -fstrict-vtable-pointers
// RUN: %elide -O2 -fstrict-vtable-pointers -S -emit-llvm %s -o - \
// RUN:   | FileCheck %s --implicit-check-not='!invariant.group'

#include "jobs.h"

// NOLINTBEGIN(misc-use-internal-linkage): other units could call these.
struct First {
  virtual int first() { return 1; }
};
struct Second {
  virtual int second(int Value) = 0;
};
struct Both : First, Second {
  int second(int Value) override { return Value + 2; }
};
Both Object;
Second &secondBase() { return Object; }

struct MUST_ELIDE_AWAITED Eager {
  struct promise_type : TaskPromise<Job, NoPolicy, GlobalFrame> {
    Eager get_return_object() { return {}; }
    std::suspend_never initial_suspend() noexcept { return {}; }
    std::suspend_never final_suspend() noexcept { return {}; }
  };
};

int Sum;
// CHECK: define {{.*}}addUp{{.*}}.entry(
Eager addUp(int Count) {
  do {
    Sum += secondBase().second(Count);
    if (Count == 1)
      co_await Park();
  } while (--Count);
  co_return 0;
}
// NOLINTEND(misc-use-internal-linkage)

int main() {
  Eager (*const volatile Hidden)(int) = addUp;
  Hidden(3);
  Parked.resume();
  EXPECT(Sum == 12);
}
