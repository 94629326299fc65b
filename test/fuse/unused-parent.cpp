// A child does not name its parent, so the linker can drop a parent that nothing
// calls, with the symbols that only it needs.
// RUN: %elide -O2 -ffunction-sections -Wl,--gc-sections %s -o %t && %t

#include "jobs.h"

int definedNowhere();

static Job child() {
  co_await Park();
  co_return 3;
}
Job unused() { co_return co_await child() + definedNowhere(); }
static Job used() { co_return co_await child(); }

int main() { EXPECT(finish(used()) == 3); }
