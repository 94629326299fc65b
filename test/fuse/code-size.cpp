// Where size matters, and on a cold path, a child stays out of its parent.
// DEFINE: %{ir} = %elide -S -emit-llvm %s -o - -Rpass-missed=must-elide-fuse
// RUN: %{ir} -Oz 2> %t | FileCheck %s --check-prefixes=CHECK,SMALL
// RUN: FileCheck %s --check-prefix=SIZE < %t
// RUN: %{ir} -Os 2> %t | FileCheck %s --check-prefixes=CHECK,SMALL
// RUN: %{ir} -O2 2> %t | FileCheck %s --check-prefixes=CHECK,FAST
// RUN: FileCheck %s --check-prefix=COLD < %t

#include "jobs.h"

void work(int);

static Job child(int N) {
  work(N);
  co_return N;
}

// SIZE: 'child' not fused with 'parent': the function is optimised for size
// COLD: :[[#@LINE+8]]:14: remark: 'child' not fused with 'parent': the call is cold
// CHECK-LABEL: define {{.*}}parent{{.*}}.resume(
// SMALL-DAG: call {{.*}}child{{.*}}.placed({{.*}}111
// FAST-DAG: call {{.*}}child{{.*}}.step(
// CHECK-DAG: call {{.*}}child{{.*}}.placed({{.*}}222
Job parent(bool Failed) {
  co_await child(111);
  if (Failed) [[unlikely]]
    co_await child(222);
  co_return 0;
}
