// Given storage that ends or is reused under a live coroutine aborts, with no
// option.
// DEFINE: %{aborts} = not --crash %t
// DEFINE: %{expect} = 2>&1 | FileCheck %s --check-prefix
// DEFINE: %{all} = %{aborts} r %{expect} REUSE && %{aborts} e %{expect} END \
// DEFINE:   && %{aborts} f %{expect} SECOND && %{aborts} t %{expect} THREAD \
// DEFINE:   && %{aborts} l %{expect} LISTED && %t s
// RUN: %elide -O0 -pthread %s -o %t && %{all}
// RUN: %elide -O2 -pthread %s -o %t && %{all}

#include "tasks.h"

#include <pthread.h>

using T = Task<Never>;
using Storage = must_elide_storage<512>;

static T first() { co_return 1; }
static T second() { co_return 2; }

struct Pair {
  T First, Second;
};
static Pair both() { return {first(), second()}; }

static T Kept;
static Storage Static;

static void *onThread(void *) {
  thread_local Storage PerThread;
  // THREAD: occupied.cpp:[[#@LINE+1]]:35: must-elide: {{.*}} 'first' ends
  Kept = MUST_ELIDE_IN(PerThread, first());
  return nullptr;
}

int main(int, char **Arguments) {
  const char Case = Arguments[1][0];
  if (Case == 'r') {
    // REUSE: occupied.cpp:[[#@LINE+1]]:34: must-elide: {{.*}} 'first' is reused
    Kept = MUST_ELIDE_IN(Static, first());
    // REUSE-NEXT: occupied.cpp:[[#@LINE+1]]:34: {{.*}} this call to 'second'
    Kept = MUST_ELIDE_IN(Static, second());
  } else if (Case == 'e') {
    Storage Local;
    // END: occupied.cpp:[[#@LINE+1]]:33: must-elide: {{.*}} 'first' ends before
    Kept = MUST_ELIDE_IN(Local, first());
    Kept.run();
  } else if (Case == 'f') {
    Storage Local;
    // SECOND: occupied.cpp:[[#@LINE+1]]:33: must-elide: {{.*}} 'both' ends
    Kept = MUST_ELIDE_IN(Local, both()).Second;
  } else if (Case == 'l') {
    // LISTED: occupied.cpp:[[#@LINE+1]]:34: must-elide: {{.*}} 'both' is reused
    Kept = MUST_ELIDE_IN(Static, both()).Second;
    Kept = MUST_ELIDE_IN(Static, first());
  } else if (Case == 't') {
    pthread_t Thread;
    EXPECT(pthread_create(&Thread, nullptr, onThread, nullptr) == 0);
    pthread_join(Thread, nullptr);
  } else {
    // Static storage never ends, so the order of destructors does not matter.
    EXPECT(MUST_ELIDE_IN(Static, both()).Second.run() == 2);
    Kept = MUST_ELIDE_IN(Static, first());
    return 0;
  }
  _Exit(0);
}
