// DEFINE: %{compile} = %elide -c %s -o %t.o -fno-caret-diagnostics
// RUN: %{compile} -O0 -Rpass=must-elide 2>&1 | FileCheck %s --check-prefix=PASS
// RUN: %{compile} -O2 -Rpass=must-elide 2>&1 | FileCheck %s --check-prefix=PASS
// RUN: %{compile} -Rpass-missed=must-elide -fplugin-arg-must_elide-awaited=Typo \
// RUN:   -fplugin-arg-must_elide-awaited=Generator \
// RUN:   -fplugin-arg-must_elide-awaited-limit=1 2>&1 \
// RUN:   | FileCheck %s --check-prefix=MISS --implicit-check-not=remark:
// RUN: %{compile} -O0 -Rpass-analysis=must-elide 2>&1 | FileCheck %s
// RUN: %{compile} -O2 -Rpass-analysis=must-elide -fpass-plugin=%plugin 2>&1 \
// RUN:   | FileCheck %s --implicit-check-not="frame of 'parent()'"

#include "tasks.h"

// MISS-DAG: remark: the name in 'awaited=Typo' matches nothing

// CHECK-DAG: remark: frame of 'leaf()' is {{[0-9]+}} bytes, of which 0 bytes
Task<Always> leaf() {
  co_await std::suspend_always();
  co_return 1;
}
Task<May> maybe() { co_return 1; }
AwaitedTask<> awaited() { co_return 1; }
// CHECK-DAG: remark: frame of 'unmarked()' is {{[0-9]+}} bytes, of which 0
Task<NoPolicy> unmarked() { co_return 1; }

// CHECK-DAG: frame of 'parent()' is {{[0-9]+}} bytes, of which {{[1-9]}}
Task<Never> parent() {
  // PASS-DAG: :[[#@LINE+2]]:12: remark: 'leaf' elided: {{[0-9]+}} bytes in the
  // PASS-DAG: frame of 'parent', decided by must_elide()
  co_await leaf();
  // PASS-DAG: 'awaited' elided: {{.*}} decided by the awaited rule
  // MISS-DAG: remark: 'awaited' not elided {{.*}} over awaited-limit=1
  co_return co_await awaited();
}

// MISS-DAG: remark: 'leaf' not elided in 'exported': 'exported' returns it
Task<Always> exported() { return leaf(); }

void caller() {
  // PASS-DAG: bytes on the stack of 'caller', decided by MUST_ELIDE
  MUST_ELIDE(maybe()).run();
  // MISS-DAG: :[[#@LINE+1]]:3: remark: 'parent' not elided {{.*}} says 'never'
  parent().run();
  // MISS-DAG: remark: 'maybe' not elided {{.*}} the optimiser chooses
  maybe().run();
  // MISS-DAG: remark: 'awaited' not elided {{.*}} not the operand of co_await
  awaited().run();
  unmarked().run();
}
