// -Werror, -w and `strict` apply, and -g makes no difference.
// DEFINE: %{compile} = %elide -c %s -o %t.o
// RUN: %{compile} 2>&1 | FileCheck %s -DKIND=warning
// RUN: %{compile} -g -O2 -fpass-plugin=%plugin 2>&1 | FileCheck %s -DKIND=warning
// RUN: not %{compile} -Werror 2>&1 | FileCheck %s -DKIND=error
// RUN: not %{compile} -fplugin-arg-must_elide-strict 2>&1 \
// RUN:   | FileCheck %s -DKIND=error --check-prefixes=CHECK,STRICT
// RUN: %{compile} -w 2>&1 | count 0
// RUN: %{compile} -Wno-backend-plugin 2>&1 | count 0

#include "tasks.h"

Task<Always> elsewhere();
// CHECK: severity.cpp:[[#@LINE+1]]:17: [[KIND]]: cannot elide
void caller() { elsewhere(); }

Task<Always> leaf() { co_return 1; }
// STRICT: severity.cpp:[[#@LINE+1]]:34: error: {{.*}}'exported' returns it
Task<Always> exported() { return leaf(); }
// CHECK-NOT: [[KIND]]:
