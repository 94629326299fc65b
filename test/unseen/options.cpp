// Which frames each value of `frame-stack` leaves on the heap.
// DEFINE: %{mode} = -fplugin-arg-must_elide-frame-stack
// RUN: %elide -O1 %s -o %t && %t | FileCheck %s --check-prefixes=CHECK,AUTO
// RUN: %elide -O0 %{mode}=all %s -o %t
// RUN: %t | FileCheck %s --check-prefixes=CHECK,ALL
// RUN: %elide -O1 %{mode}=off %s -o %t
// RUN: %t | FileCheck %s --check-prefixes=CHECK,OFF
// RUN: not %elide %{mode}=on -fsyntax-only %s 2>&1 \
// RUN:   | FileCheck %s --check-prefix=BAD
// BAD: malformed {{.*}} expected 'frame-stack=auto|all|off'

#include "jobs.h"

template <typename Type, int Bytes> static Type down(int Depth) {
  char Local[Bytes] = {};
  asm volatile("" : : "r"(Local) : "memory");
  const int Below = Depth ? co_await down<Type, Bytes>(Depth - 1) : 0;
  co_return Below + Local[0];
}

template <typename Type, int Bytes> static Type leaf() {
  char Local[Bytes] = {};
  asm volatile("" : : "r"(Local) : "memory");
  co_await Park();
  co_return Local[0];
}

template <typename Type, int Bytes> static Job callsBoth() {
  static Type (*volatile Hidden)() = leaf<Type, Bytes>;
  for (int Round = 0; Round != 50; ++Round) {
    co_await Hidden();
    co_await down<Type, Bytes>(1);
  }
  co_return 0;
}

template <typename Type, int Bytes = 1> static void show(const char *Name) {
  const long Before = Allocations;
  finish(callsBoth<Type, Bytes>());
  const long Count = Allocations - Before;
  printf("%s: %s\n", Name, Count < 10 ? "stack" : Count >= 100 ? "heap" : "?");
}

int main() {
  // AUTO: global new: stack
  // ALL: global new: stack
  // OFF: global new: heap
  show<Job>("global new");
  // AUTO: own new: heap
  // ALL: own new: stack
  // OFF: own new: heap
  show<AwaitedTask<>>("own new");
  // CHECK: never: heap
  show<AwaitedTask<Never>>("never");
  // CHECK: large: heap
  show<Job, 5000>("large");
  EXPECT(Allocations == Releases);
}
