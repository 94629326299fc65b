// Frames that double at each level stop at max-frame, long before 2^64 bytes.
// RUN: %elide -O0 -c %s -o %t.o 2>&1 | FileCheck %s
// RUN: %elide -O2 -c %s -o %t.o 2>&1 | FileCheck %s
// CHECK: exponential.cpp:{{.*}}: warning: {{.*}} [must-elide-size]

#include "tasks.h"

template <int Depth> Task<Always> tree() {
  if constexpr (Depth == 0) {
    co_await std::suspend_always();
    co_return 1;
  } else {
    auto Left = tree<Depth - 1>();
    auto Right = tree<Depth - 1>();
    co_return co_await Left + co_await Right;
  }
}

int caller() { return tree<64>().run(); }
