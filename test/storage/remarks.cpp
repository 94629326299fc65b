// A remark says which storage a frame is in, and how much given storage offers.
// RUN: %elide -O2 -c %s -o %t.o -foptimization-record-file=%t.yaml \
// RUN:   -Rpass=must-elide 2>&1 | FileCheck %s
// RUN: FileCheck %s --check-prefix=RECORD < %t.yaml

#include "tasks.h"

Task<Always> work() { co_return 1; }
must_elide_storage<512> Storage;

// CHECK-DAG: :[[#@LINE+2]]:23: {{.*}} bytes in static storage of 'Static'
// RECORD-DAG: Place: static
Task<Always> Static = work();

// CHECK-DAG: :[[#@LINE+2]]:39: {{.*}} in thread-local storage of 'PerThread'
// RECORD-DAG: Place: thread
thread_local Task<Always> PerThread = work();

// CHECK-DAG: in storage given by 'spawn', decided by MUST_ELIDE_IN
// RECORD-DAG: Place: given
// RECORD-DAG: Capacity: '512'
Task<Always> spawn() { return MUST_ELIDE_IN(Storage, work()); }
