// Each placed await is said to be fused, or why it is not.
// DEFINE: %{remarks} = %elide -c %s -o %t.o -Rpass=must-elide-fuse \
// DEFINE:   -Rpass-missed=must-elide-fuse
// RUN: %{remarks} -O2 2>&1 | FileCheck %s
// RUN: %{remarks} -O0 2>&1 | FileCheck %s --check-prefix=LEVEL
// RUN: %{remarks} -O2 -fplugin-arg-must_elide-no-fuse 2>&1 \
// RUN:   | FileCheck %s --check-prefix=OPTION

// LEVEL: 'small' not fused with 'parent': the function is not optimised
// OPTION: 'small' not fused with 'parent': 'no-fuse' is given

#include "tasks.h"

using T = AwaitedTask<Always>;
void use(void *);

static T small() { co_return 1; }
[[gnu::noinline]] static T large() { co_return 1; }
static T takes(MUST_ELIDE_AWAITED T Child) { co_return co_await Child; }
static T either(bool First) { return First ? small() : large(); }

struct Queued : std::suspend_always {
  void await_suspend(std::coroutine_handle<>) { use(Child.address()); }
  std::coroutine_handle<> Child;
};
struct Elsewhere : std::suspend_always {
  std::coroutine_handle<> await_suspend(std::coroutine_handle<>) {
    return Second;
  }
  std::coroutine_handle<> First, Second;
};

static T other() { co_return 1; }

Task<Never> parent() {
  // CHECK-DAG: :[[#@LINE+1]]:12: remark: 'small' fused with 'parent': its start
  co_await small();
  // CHECK-DAG: :[[#@LINE+1]]:12: remark: 'large' fused with 'parent': it is cal
  co_await large();
  // CHECK-DAG: :[[#@LINE+1]]:18: remark: {{.*}} handed to another function
  co_await takes(small());
  // CHECK-DAG: :[[#@LINE+1]]:12: remark: {{.*}} one of several coroutines
  co_await either(opaque(1));
  // CHECK-DAG: :[[#@LINE+1]]:9: remark: {{.*}} returns no handle
  T A = small();
  co_await Queued{{}, A.Handle};
  // CHECK-DAG: :[[#@LINE+1]]:9: remark: {{.*}} returns another coroutine
  T B = other();
  T C = small();
  co_await Elsewhere{{}, B.Handle, C.Handle};
  co_return 0;
}

Task<Never> deepStack() {
  {
    char Scratch[4096];
    use(Scratch);
  }
  // CHECK-DAG: :[[#@LINE+1]]:22: remark: {{.*}} too much machine stack
  co_return co_await small();
}
