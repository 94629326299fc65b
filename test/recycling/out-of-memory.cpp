// A failed allocation throws, or calls the promise's hook, and the cache works
// on after it.
// RUN: %run-levels %s %recycle
// RUN: %elide -O2 %s %recycle %option-allocator=takeRed,giveRed -o %t && %t

#include "Inputs/pool.h"
#include "Inputs/recycling.h"

struct Hooked;
struct Hook {
  static Hooked get_return_object_on_allocation_failure();
};
struct Hooked : TaskBase<TaskPromise<Hooked, NoPolicy, Hook>> {
  using TaskBase::TaskBase;
};
Hooked Hook::get_return_object_on_allocation_failure() { return {}; }

static void setFailing(bool Fails) {
  FailAfter = Fails ? Allocations : -1;
  Red.IsEmpty = Fails;
}

template <int Bytes> static bool throws() {
  try {
    return complete(sized<Bytes>(1)) != 1;
  } catch (const std::bad_alloc &) {
    return true;
  }
}

template <int Bytes> static void failOnce() {
  setFailing(true);
  EXPECT(throws<Bytes>());
  setFailing(true);
  EXPECT(!sized<Bytes, Hooked>(1).Handle);
  setFailing(false);
  EXPECT(!throws<Bytes>());
  EXPECT(complete(sized<Bytes, Hooked>(2)) == 2);
}

int main() {
  onThread([] {
    failOnce<100>();
    // This one is over the limit.
    failOnce<300000>();
    setFailing(true);
    EXPECT(!throws<100>() && sized<100, Hooked>(1).Handle);
  });
  EXPECT(Allocations == Releases && Red.Taken == Red.Given);
}
