// To recycle a coroutine is a step that `bisect` and `skip` can leave out.
// DEFINE: %{build} = %elide -O1 %s -o %t %recycle %option-verify
// RUN: %{build} %option-bisect=1 2>&1 | FileCheck %s --check-prefix=STEPS
// RUN: %t | FileCheck %s -DCOUNTS='0 1'
// RUN: %{build} %option-skip=first && %t | FileCheck %s -DCOUNTS='1 0'
// STEPS: recycle the frames of 'first'
// STEPS: recycle the frames of 'second'
// CHECK: [[COUNTS]]

#include "Inputs/recycling.h"

[[gnu::noinline]] static Plain<> first() { co_return 1; }
[[gnu::noinline]] static Plain<> second() { co_return 1; }

static long whenWarm(Plain<> (*Start)()) {
  EXPECT(Start().run() == 1);
  const long Before = Allocations;
  EXPECT(Start().run() == 1);
  return Allocations - Before;
}

int main() { printf("%ld %ld\n", whenWarm(first), whenWarm(second)); }
