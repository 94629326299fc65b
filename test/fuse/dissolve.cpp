// Awaits of straight children become plain code, unless `no-fuse` is given.
// DEFINE: %{ir} = %elide -O2 -S -emit-llvm %s -o -
// RUN: %{ir} | FileCheck %s
// RUN: %{ir} -fplugin-arg-must_elide-no-fuse | FileCheck %s --check-prefix=OFF

#include "tasks.h"

extern "C" int external(int);

static AwaitedTask<> leaf(int N) { co_return N + 1; }
static AwaitedTask<> middle(int N) { co_return 2 * co_await leaf(N); }
static Task<Always> named(int N) { co_return N; }
static Task<Always> top(int N) {
  auto Child = named(3);
  const int Left = co_await middle(N);
  co_return Left + co_await Child;
}

// OFF-LABEL: define {{.*}} @folds(
// OFF: call fastcc
// CHECK-LABEL: define {{.*}} @folds(
// CHECK-NOT: alloca
// CHECK: ret i32 15
extern "C" int folds() { return top(5).run(); }

static Generator<Always> upTo(int N) {
  for (int I = 0; I < N; ++I)
    co_yield I;
}
static Generator<Always> doubled(Generator<Always> Source) {
  for (int I : Source)
    co_yield 2 * I;
}

// CHECK-LABEL: define {{.*}} @pipeline(
// CHECK-NOT: {{alloca|call fastcc}}
// CHECK: {{^}}}
extern "C" int pipeline(int N) {
  int Sum = 0;
  for (int I : doubled(upTo(N)))
    Sum += I;
  return Sum;
}

[[gnu::noinline]] static AwaitedTask<> outOfLine(int N) {
  co_return external(N);
}

// The child stays a call, and its parent no longer suspends for it.
// CHECK-LABEL: define {{.*}}parent{{.*}}.resume(
// CHECK-NOT: musttail
// CHECK: call fastcc {{.*}}outOfLine{{.*}}.step(
// CHECK: musttail
// CHECK-NOT: musttail
// CHECK: {{^}}}
Task<Never> parent(int N) { co_return co_await outOfLine(N); }
