// The front end leaves each decision and option readable in the IR.
// RUN: %elide -O1 -S -emit-llvm -Xclang -disable-llvm-passes %s -o - \
// RUN:   -fplugin-arg-must_elide-check -fplugin-arg-must_elide-max-frame=500 \
// RUN:   | %opt -passes='print<must-elide>' -disable-output 2>&1 \
// RUN:   | FileCheck %s

#include "tasks.h"

// CHECK-LABEL: Marked calls in '{{.*}}kept{{.*}}' (keeps its heap):
Task<Never> kept() { co_return 1; }
Task<Always> elided() { co_return 1; }
Task<ByArgument> chosen(std::coro_elision) { co_return 1; }
AwaitedTask<> awaited() { co_return 1; }

// CHECK-LABEL: Marked calls in '{{.*}}forwarder{{.*}}':
// CHECK-NEXT: v1;policy=always;returned=operand;callee=elided;caller=forwarder;
Task<Always> forwarder() { return elided(); }

// CHECK-LABEL: Marked calls in '{{.*}}caller{{.*}}':
Task<NoPolicy> caller() {
  // CHECK-NEXT: scope 1: v1;policy=always;callee=elided;caller=caller;
  // CHECK-SAME: at={{[^;]*}}decisions.cpp:[[#@LINE+2]]:3;policy-at=
  // CHECK-SAME: ;max-frame=500;check
  elided().run();
  // CHECK-NEXT: v1;policy=never;rule=arguments;callee=chosen;
  chosen(std::coro_elision::never).run();
  // CHECK-NEXT: v1;policy=always;rule=macro;callee=kept;
  MUST_ELIDE(kept()).run();
  // CHECK-NEXT: v1;policy=may;callee=forwarder;
  forwarder().run();
  // CHECK-NEXT: scope 2: v1;policy=may;awaited-type;awaited;expression-scope;
  co_return co_await awaited();
}
