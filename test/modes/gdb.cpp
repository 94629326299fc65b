// gdb stops in an elided coroutine, and shows its name, its line and its locals.
//
// REQUIRES: gdb
// RUN: %elide -Werror -g %s -o %t && %t
// RUN: gdb -nx -batch -ex "break stopHere" -ex run -ex up -ex "info locals" -ex "print Base" \
// RUN:   -ex "tbreak +1" -ex continue -ex "print Sum" %t 2>&1 | FileCheck %s

#include "tasks.h"

static void stopHere() {}

static Task<Always> inner(int Base) { co_return Base * 2; }

static Task<Always> outer(int Base) {
  int Doubled = co_await inner(Base);
  int Sum = Base + Doubled;
  // CHECK: #1 {{.*}} in outer{{.*}} at {{.*}}gdb.cpp:[[#@LINE+6]]
  // CHECK-DAG: Doubled = 14
  // CHECK-DAG: Sum = 21
  // CHECK: $1 = 7
  // CHECK: outer{{.*}} at {{.*}}gdb.cpp:[[#@LINE+3]]
  // CHECK: $2 = 21
  stopHere();
  co_return Sum;
}

int main() { EXPECT_ALLOCATIONS(0, EXPECT(outer(7).run() == 21)); }
