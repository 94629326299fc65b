// For programs that leave a coroutine alive after the block of its call. A run
// without the plugin shows that each of them does.

#ifndef MUST_ELIDE_TEST_DANGLING_H
#define MUST_ELIDE_TEST_DANGLING_H

#include "tasks.h"

#include <initializer_list>
#include <list>
#include <utility>

using T = Task<Always>;
inline T leaf() { co_return 1; }

inline std::list<T> KeptTasks;
inline void keep(T &Task) { KeptTasks.push_back(std::move(Task)); }

inline long AliveBefore;
inline bool HasDangled;

/// For a frame that outlives its block, but not its case. \p Others are the
/// frames that are rightly alive.
inline void expectAliveHere(long Others = 0) {
  HasDangled |= Allocations - Releases > AliveBefore + Others;
}

inline void expectEachDangles(std::initializer_list<void (*)()> Cases) {
  int Number = 0;
  for (void (*Case)() : Cases) {
    AliveBefore = Allocations - Releases;
    HasDangled = false;
    Case();
    expectAliveHere();
    expectTrue(HasDangled, "a live frame", "case", ++Number);
  }
}

#endif // MUST_ELIDE_TEST_DANGLING_H
