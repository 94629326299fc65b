// Remarks and the report tell the frame stack from the heap.
// RUN: rm -rf %t && mkdir %t
// RUN: %elide -Rpass-missed=must-elide -fsave-optimization-record -c %s \
// RUN:   -o %t/unit.o 2>&1 | FileCheck %s --implicit-check-not=remark:
// RUN: %report %t | FileCheck %s --check-prefix=REPORT
// RUN: not %report --fail-on-allocation %t
// REPORT: frame stack

#include "jobs.h"

Job elsewhere();
AwaitedTask<> ownAllocator();
extern Job (*Pointer)();

Job calls() {
  // CHECK-DAG: [[@LINE+1]]:12: remark: {{.*}} no definition {{.*}} frame stack
  co_await elsewhere();
  // CHECK-DAG: [[@LINE+1]]:12: remark: {{.*}} only with frame-stack=all [-Rpass
  co_await ownAllocator();
  // CHECK-DAG: [[@LINE+1]]:12: remark: {{.*}} indirect{{.*}} frame stack
  co_await Pointer();
  // CHECK-DAG: [[@LINE+1]]:22: remark: {{.*}} recursive{{.*}} frame stack
  co_return co_await calls();
}

void use(char *);

Job large() {
  char Buffer[5000];
  use(Buffer);
  // CHECK-DAG: [[@LINE+1]]:12: remark: {{.*}} over awaited-limit=4096 [-Rpass
  co_await large();
  use(Buffer);
  co_return 0;
}

Job aligned() {
  alignas(64) char Buffer[64];
  use(Buffer);
  // CHECK-DAG: [[@LINE+1]]:12: remark: {{.*}} more alignment {{.*}} has [-Rpass
  co_await aligned();
  use(Buffer);
  co_return 0;
}
