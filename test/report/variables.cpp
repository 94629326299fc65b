// With -g, a frame's own state is broken down by variable and temporary. That
// changes no code.

// RUN: rm -rf %t && mkdir %t
// DEFINE: %{level} =
// DEFINE: %{compile} = %elide %{level} -g -gno-record-gcc-switches -c %s -o %t/unit.o
// DEFINE: %{check} = %{compile} && mv %t/unit.o %t/plain.o \
// DEFINE:   && %{compile} -fsave-optimization-record && cmp %t/unit.o %t/plain.o \
// DEFINE:   && %report %t | FileCheck %s --implicit-check-not=Brief
// REDEFINE: %{level} = -O0
// RUN: %{check}
// REDEFINE: %{level} = -O2
// RUN: %{check}

#include "jobs.h"

struct Request {
  Request();
  ~Request();
  char Text[700];
};

void fill(char *);
Park send(const Request &);

static Job child() {
  char Line[2000];
  fill(Line);
  co_await Park();
  fill(Line);
  co_return 0;
}

// clang-format off
// CHECK:      parent()
// CHECK-NEXT:        ├─ own state
// CHECK-NEXT: 1000 {{.*}} │  ├─ Header {{.*}}variables.cpp:[[@LINE+8]]{{$}}
// CHECK:             │  └─ other
// CHECK-NEXT:        └─ child
// CHECK-NEXT: 2000 {{.*}} ├─ Line {{.*}}variables.cpp:27
// CHECK-NEXT:           └─ other
// clang-format on

Job parent() {
  char Header[1000];
  fill(Header);
  co_await child();
  fill(Header);
  co_return 0;
}

// Stock LLVM splits this one.
// CHECK:      unmarked()
// CHECK-NEXT: 700 {{.*}} ├─ a temporary Request {{.*}}variables.cpp:[[@LINE+8]]
// CHECK:      └─ other

Task<NoPolicy> unmarked() {
  {
    int Brief = opaque(1);
    asm volatile("" : "+m"(Brief));
  }
  co_await send(Request());
  co_return 0;
}
