// With either kind of profile, records say how often each call ran, and the
// report puts the most frequent allocation first.

// REQUIRES: compiler-rt
// RUN: rm -rf %t && mkdir %t
// DEFINE: %{level} =
// DEFINE: %{kind} =
// DEFINE: %{check} = %elide %{level} -fprofile%{kind}-generate %s -o %t/program \
// DEFINE:   && env LLVM_PROFILE_FILE=%t/raw %t/program \
// DEFINE:   && llvm-profdata merge %t/raw -o %t/profile \
// DEFINE:   && %elide %{level} -fprofile%{kind}-use=%t/profile -c %s -o %t/unit.o \
// DEFINE:        -fsave-optimization-record -foptimization-record-passes=must-elide \
// DEFINE:   && FileCheck %s --check-prefix=RECORD < %t/unit.opt.yaml \
// DEFINE:   && %report --all-calls %t | FileCheck %s

// REDEFINE: %{level} = -O2
// RUN: %{check}
// REDEFINE: %{kind} = -instr
// RUN: %{check}
// REDEFINE: %{level} = -O0
// RUN: %{check}

#include "jobs.h"

static Job once() { co_return 1; }
static Job often() { co_return 1; }
static Job awaited() { co_return 1; }
static Job forwards() { return often(); }
static Task<NoPolicy> untracked() { co_return 1; }

static Job serve() {
  int Sum = co_await MUST_NOT_ELIDE(once());
  for (int Round = 0; Round != opaque(1000); ++Round) {
    co_await Park();
    Sum += co_await awaited();
    const Job Later = forwards();
    Sum += co_await Later;
    if (Round % 10 == 0)
      Sum += untracked().run();
  }
  co_return Sum;
}

int main() { EXPECT(finish(MUST_ELIDE(serve())) == 2101); }

// clang-format off
// RECORD:      Name: NotAwaited
// RECORD-NEXT: DebugLoc:
// RECORD:      Function:
// RECORD-NEXT: Hotness: 1000

// CHECK:      On the heap, by runs in the profile:
// CHECK-EMPTY:
// CHECK-NEXT: {{ 1000 .*}} forwards, called by serve (NotAwaited)
// CHECK-NEXT: {{ 100 .*}} untracked, called by serve (Untracked)
// CHECK-NEXT: {{ 1 .*}} once, called by serve (Never)
// CHECK-EMPTY:
