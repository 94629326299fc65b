// Runs the scenarios of one library, and compares the plugin with stock Clang.
//
// A program is built twice, each time with a sanitizer that can count calls of
// the allocator. Stock Clang's prints its counts, and the plugin's reads them.

#ifndef MUST_ELIDE_TEST_SCENARIOS_H
#define MUST_ELIDE_TEST_SCENARIOS_H

#include "tasks.h"

#include <atomic>
#include <sanitizer/allocator_interface.h>

inline std::atomic<long> Mallocs, LiveLocals;
inline const bool CountsMallocs = __sanitizer_install_malloc_and_free_hooks(
    [](const volatile void *, size_t) { ++Mallocs; },
    [](const volatile void *) {});

/// A local of a coroutine, which must be destroyed exactly once.
struct Local {
  Local() { ++LiveLocals; }
  Local(const Local &) = delete;
  ~Local() {
    EXPECT(Self == this);
    --LiveLocals;
  }
  const Local *volatile Self = this;
};

/// For a scenario whose count depends on how threads are scheduled.
template <typename Body> void uncounted(Body Run) {
  for (int Round = 0; Round < 20; ++Round) {
    Run();
    EXPECT(LiveLocals == 0);
  }
}

/// Once warm, \p Run makes at most \p Percent of stock Clang's mallocs.
template <typename Body>
void scenario(const char *Name, int Percent, Body Run) {
  EXPECT(CountsMallocs);
  uncounted(Run);
  const long Before = Mallocs;
  Run();
  const long Count = Mallocs - Before;
  if (!MUST_ELIDE_ACTIVE) {
    printf("%ld\n", Count);
    return;
  }
  char Line[32];
  EXPECT(fgets(Line, sizeof(Line), stdin));
  const long Stock = strtol(Line, nullptr, 10);
  fprintf(stderr, "%s: %ld mallocs, and %ld on stock\n", Name, Count, Stock);
  EXPECT(Count * 100 <= Stock * Percent);
}

#endif // MUST_ELIDE_TEST_SCENARIOS_H
