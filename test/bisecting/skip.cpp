// `skip` leaves the calls in a function alone, and says so for each `always`.
// RUN: %elide -fplugin-arg-must_elide-skip=skipped -O2 %s -o %t \
// RUN:   -fplugin-arg-must_elide-skip=forwards -Rpass=must-elide-fuse 2>&1 \
// RUN:   | FileCheck %s --implicit-check-not=warning: \
// RUN:     --implicit-check-not="with 'skipped'"
// RUN: %t
// RUN: %elide -fplugin-arg-must_elide-skip=unfused -O2 -c %s -o %t.o \
// RUN:   -Rpass-missed=must-elide-fuse 2>&1 | FileCheck %s --check-prefix=UNFUSED
// RUN: not %elide -fplugin-arg-must_elide-bisect=0 -c %s -o %t.o \
// RUN:   -fplugin-arg-must_elide-strict 2>&1 | FileCheck %s --check-prefix=BISECT

// BISECT: error: cannot elide {{.*}}: it is past the last step that bisect= allows

// The call to a forwarder is reported, though the forwarder's is left out too.
// BISECT: error: cannot elide the call to 'forwards': it is past

#include "tasks.h"

static Task<Always> guaranteed() { co_return 1; }
static Task<Never> allocating() { co_return 2; }
[[gnu::noinline]] static AwaitedTask<> awaited() { co_return 4; }

static AwaitedTask<> skipped() {
  // CHECK: :[[#@LINE+1]]:22: warning: {{.*}} skip= names {{.*}} [must-elide-skipped]
  int Sum = co_await guaranteed();
  Sum += co_await allocating();
  co_return Sum + co_await awaited();
}

// CHECK: :[[#@LINE+1]]:41: warning: {{.*}} [must-elide-skipped]
static Task<Always> forwards() { return guaranteed(); }

// A coroutine with no calls can be named too, and is fused with no parent.
static AwaitedTask<> unfused() { co_return 0; }

static AwaitedTask<> other() {
  // UNFUSED: :[[#@LINE+1]]:12: remark: {{.*}} 'bisect' or 'skip' leaves it out
  co_await unfused();
  co_return co_await guaranteed() + co_await awaited();
}

int main() {
  EXPECT_ALLOCATIONS(3, EXPECT(MUST_ELIDE(skipped()).run() == 7));
  EXPECT_ALLOCATIONS(1, EXPECT(forwards().run() == 1));
  EXPECT_ALLOCATIONS(0, EXPECT(MUST_ELIDE(other()).run() == 5));
}
