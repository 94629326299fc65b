// A block goes to the thread that destroys its frame, if that has a cache.
// RUN: %run-levels %s %recycle
//
// ThinLTO may inline the cache's code into a coroutine that is not yet split.
// RUN: %if lld %{ %elide -O2 -flto=thin -fuse-ld=lld %s %recycle -o %t && %t %}

#include "Inputs/recycling.h"

static Plain<> moves() {
  EXPECT(complete(sized<500>(1)) == 1);
  const Plain<> Carried = sized<500>(2);
  co_await std::suspend_always();
  // The first thread has a block of this size by now, and this one has none.
  EXPECT_ALLOCATIONS(1, EXPECT(complete(sized<500>(3)) == 3));
  co_return complete(Carried);
}

int main() {
  onThread([] {
    Plain<> Task = sized<100>(1);
    onThread([&] {
      Task = {};
      EXPECT(blocksHeld() == 0);
    });

    Task = sized<100>(2);
    onThread([&] {
      burst<1, 2000>();
      EXPECT(complete(Task) == 2);
      Task = {};
      EXPECT_ALLOCATIONS(0, burst<1, 100>());
    });
    EXPECT(blocksHeld() == 0);

    Task = moves();
    Task.Handle.resume();
    burst<1, 500>();
    onThread([&] {
      EXPECT(complete(Task) == 2);
      Task = {};
    });
    EXPECT(blocksHeld() == 1);
  });
  EXPECT(Allocations == Releases && BytesAllocated == BytesReleased);
}
