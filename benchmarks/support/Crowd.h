// Many tasks that are all suspended at once.

#ifndef BENCHMARKS_CROWD_H
#define BENCHMARKS_CROWD_H

#include "RunLoop.h"
#include "Task.h"

#include <vector>

/// Starts 100,000 of \p Connection, and then runs them to their ends.
template <Task (&Connection)(RunLoop &, Value)> Outcome runCrowd() {
  constexpr Value Tasks = 100'000;
  RunLoop Loop;
  std::vector<Task> Started;
  Started.reserve(Tasks);
  for (Value Id = 0; Id < Tasks; ++Id)
    Started.emplace_back(Connection(Loop, Id)).start();
  Loop.drain();

  Value Sum = 0;
  for (const Task &Finished : Started)
    Sum += Finished.result();
  return {Sum, Tasks};
}

#endif // BENCHMARKS_CROWD_H
