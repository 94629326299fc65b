// What is left of awaits at -O2.
// DEFINE: %{ir} = %elide -O2 -S -emit-llvm %s -o -
// RUN: %{ir} | FileCheck %s --implicit-check-not=must_elide.
// RUN: %{ir} | FileCheck %s --check-prefix=STEP
// RUN: %{ir} -fplugin-arg-must_elide-no-fuse | FileCheck %s --check-prefix=OFF

#include "tasks.h"

extern "C" int external(int);
extern "C" void *Waiting;

struct Wait : std::suspend_always {
  void await_suspend(std::coroutine_handle<> Self) noexcept {
    Waiting = Self.address();
  }
};

static AwaitedTask<> leaf(int N) {
  if (N == 77)
    co_await Wait();
  co_return N + 1;
}
static AwaitedTask<> middle(int N) { co_return 2 * co_await leaf(N); }

// The children's frames are written only on the path that waits.
// CHECK-LABEL: define {{.*}}waitsRarely{{.*}}.resume(
// CHECK-NOT: store ptr @{{.*}}.resume
// CHECK: icmp eq i32 %{{.*}}, 77
// CHECK-DAG: store ptr @{{.*}}leaf{{.*}}.resume
// CHECK-DAG: store ptr @{{.*}}middle{{.*}}.resume
// CHECK: store ptr %{{.*}}, ptr @Waiting
// OFF-LABEL: define {{.*}}waitsRarely{{.*}}.resume(
// OFF-NOT: icmp eq i32 %{{.*}}, 77
// OFF: {{^}}}
Task<Never> waitsRarely(int N) { co_return co_await middle(N); }

[[gnu::noinline]] static AwaitedTask<> outOfLine(int N) {
  co_return external(N);
}

// This child stays a call, and the parent tests what it returns.
// STEP-LABEL: define {{.*}}callsChild{{.*}}.resume(
// STEP: [[NEXT:%.*]] = {{.*}}call fastcc {{.*}}outOfLine{{.*}}.step(
// STEP: icmp eq ptr [[NEXT]], %0
// STEP: load volatile ptr, ptr %0
Task<Never> callsChild(int N) { co_return co_await outOfLine(N); }

// Nothing may inline the call to a step function: its caller's locals would be
// on the stack together with the child's.
// RUN: %{ir} | FileCheck %s --check-prefix=APART
// APART: {{^}}; Function Attrs: {{.*}}noinline{{.*[[:space:]]}}define {{.*}}needsScratch{{.*}}.resume(
static AwaitedTask<> needsScratch() {
  int Scratch[1000];
  asm volatile("" : : "r"(Scratch) : "memory");
  co_return 0;
}
Task<Never> awaitsScratch() { co_return co_await needsScratch(); }
