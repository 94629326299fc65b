// Storage mixes with units that have version 1 of its format, which are played
// here by code that reads and writes its first two words.
// RUN: %run-levels %s -fno-strict-aliasing

#include "tasks.h"

using Storage = must_elide_storage<512>;

struct Words {
  void *const *Occupied;
  void (*Check)(void *, const char *, size_t);
};

static Words &wordsOf(Storage &Given) {
  return reinterpret_cast<Words &>(Given);
}

static int Checks = 0;

/// Records an occupant with several frames, for which only `Check` can answer.
static void occupy(Storage &Given) {
  wordsOf(Given) = {reinterpret_cast<void *const *>(&wordsOf(Given).Check),
                    [](void *, const char *, size_t) { ++Checks; }};
}

/// Whether version 1 would call `Check` at the end of \p Given.
static bool asks(Storage &Given) {
  return wordsOf(Given).Occupied && *wordsOf(Given).Occupied;
}

static Task<May> value(int N) { co_return N; }

struct Pair {
  Task<May> First, Second;
};
static Pair both() { return {value(1), value(2)}; }

int main() {
  {
    Storage Given;
    occupy(Given);
    EXPECT(MUST_ELIDE_IN(Given, value(3)).run() == 3 && Checks == 1);
    EXPECT(!asks(Given));
    occupy(Given);
  }
  EXPECT(Checks == 2);

  Storage Given;
  {
    Pair Live = MUST_ELIDE_IN(Given, both());
    Live.First = {};
    EXPECT(asks(Given));
  }
  wordsOf(Given).Check(&Given, nullptr, 0);
}
