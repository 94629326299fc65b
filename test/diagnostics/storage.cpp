// What stands in the way of static, thread-local and given storage.
// RUN: %verify %s -fplugin-arg-must_elide-max-frame=4096
// RUN: %verify %s -fplugin-arg-must_elide-max-frame=4096 -O2

#include "tasks.h"

using T = Task<Always>;
T work() { co_return 1; }
T elsewhere();
void fill(char *);
T large() {
  char Buffer[5000];
  fill(Buffer);
  co_await work();
  fill(Buffer);
  co_return 0;
}

must_elide_storage<16> Small;
must_elide_storage<512> Enough, Spare;
T Global;

void given(T (*Pointer)()) {
  // expected-warning-re@+1 {{needs {{[0-9]+}} bytes, and the given storage has 16}}
  Global = MUST_ELIDE_IN(Small, work());
  // expected-warning@+1 {{[must-elide-unreachable]}}
  Global = MUST_ELIDE_IN(Enough, elsewhere());
  // expected-warning@+1 {{[must-elide-indirect]}}
  Global = MUST_ELIDE_IN(Enough, Pointer());
  // expected-warning@+1 {{MUST_ELIDE_IN has no effect}}
  MUST_ELIDE_IN(Enough, work().run());
  // expected-warning@+1 {{MUST_ELIDE_IN has no effect}}
  MUST_ELIDE_IN(Enough, MUST_NOT_ELIDE(work()));
  // expected-warning@+1 {{MUST_ELIDE_IN has no effect}}
  MUST_ELIDE_IN(Spare, MUST_ELIDE_IN(Enough, work()));
}

// expected-warning@+1 {{is over max-frame=4096}}
T Large = large();

struct Element {
  // expected-warning@+1 {{initialise each element by a call of its own}}
  T Work = MUST_ELIDE(work());
};
Element Repeated[3] = {};

struct Result {
  int Value = work().run();
};
Result RepeatedAndEnded[3] = {};

// expected-warning@+1 {{[must-elide-escape]}}
thread_local bool OutlivesThread = (Global = work(), true);

struct Device {
  // expected-warning@+1 {{storage that lasts as long, with MUST_ELIDE_IN}}
  Device() : Work(work()) {}
  T Work;
} Driver;

T Pool[2];
// expected-warning@+1 {{storage that lasts as long, with MUST_ELIDE_IN}}
void spawn(int I) { Pool[I] = work(); }
