// The command reads what the plugin writes, for two units that share a header.

// RUN: rm -rf %t && mkdir -p %t/O0 %t/O2
// DEFINE: %{compile} = %elide -c -fsave-optimization-record
// RUN: %{compile} -O0 %s -o %t/O0/server.o
// RUN: %{compile} -O0 %S/Inputs/client.cpp -o %t/O0/client.o
// RUN: %report --min-bytes=1000 %t/O0 | FileCheck %s
// RUN: %{compile} -O2 -g %s -o %t/O2/server.o
// RUN: %{compile} -O2 -g %S/Inputs/client.cpp -o %t/O2/client.o
// RUN: %report --min-bytes=1000 %t/O2 | FileCheck %s
// RUN: not %report --fail-on-allocation %t/O2
// RUN: %report --fail-on-allocation --allow=Never %t/O2

#include "Inputs/connection.h"

static Task<Always> receive(int Index) {
  volatile char Buffer[1000];
  Buffer[Index] = 1;
  co_await std::suspend_always();
  co_return Buffer[Index];
}

static Task<Always> retry(int Index) { return receive(Index + 1); }

Task<Always> serve(int Index) {
  if (Index)
    co_await receive(Index);
  else
    co_await retry(Index);
  co_return 0;
}

int server() { return disconnect().run(); }

// clang-format off
// CHECK:      connection.h:9:{{[0-9]+}}: flush, called by disconnect (in 2 units)
// CHECK-NEXT:   Never: {{.*}}'never'

// CHECK:      Frames of 1000 bytes or more:
// CHECK-EMPTY:
// CHECK-NEXT: {{ 1[0-9][0-9][0-9] .*}} serve{{.*}}whole-build.cpp:25:
// CHECK-NEXT: ├─ own state
// CHECK:      ├─ receive {{.*}}whole-build.cpp:27:{{[0-9]+}} (shared)
// CHECK:      └─ retry {{.*}}whole-build.cpp:29:{{[0-9]+}} (shared) (forwards)
// CHECK-NEXT:    └─ receive {{.*}}whole-build.cpp:23:
// CHECK:      2 units: 4 calls elided, 1 not elided.
