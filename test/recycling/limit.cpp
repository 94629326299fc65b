// A thread keeps no more than the limit, and follows a change of sizes.
// RUN: %run-levels %s %recycle %recycle-limit=8192 -DLIMIT=8192
// RUN: %elide -O1 %s %recycle %recycle-limit=0 -DLIMIT=0 -o %t && %t

#include "Inputs/recycling.h"

#ifndef LIMIT
#define LIMIT 0
#endif

int main() {
  onThread([] {
    burst<200, 100>();
    EXPECT(bytesHeld() <= LIMIT && bytesHeld() > LIMIT - 256);

    // A frame that is over the limit drives no other out.
    const long Held = bytesHeld();
    for (int Round = 0; Round != 2; ++Round)
      EXPECT_ALLOCATIONS(1, burst<1, 9000>());
    EXPECT(bytesHeld() == Held);

    burst<5, 1000>();
    EXPECT_ALLOCATIONS(LIMIT ? 0 : 5, burst<5, 1000>());
    EXPECT(bytesHeld() <= LIMIT);
  });
  EXPECT(Allocations == Releases && BytesAllocated == BytesReleased);
}
