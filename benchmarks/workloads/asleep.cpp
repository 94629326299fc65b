// 100,000 tasks, all suspended at once in a call into another translation unit.
// Each then holds a frame stack of its own. An operation is one task.

#include "Task.h"

#include <vector>

constexpr Value Tasks = 100'000;

/// In asleep_callees.cpp.
Task receive(RunLoop &Loop, Value Id);

static Task connection(RunLoop &Loop, Value Id) {
  co_return work(co_await receive(Loop, Id));
}

Outcome runWorkload() {
  RunLoop Loop;
  std::vector<Task> Connections;
  Connections.reserve(Tasks);
  for (Value Id = 0; Id < Tasks; ++Id)
    Connections.emplace_back(connection(Loop, Id)).start();
  Loop.drain();

  Value Sum = 0;
  for (const Task &Connection : Connections)
    Sum += Connection.result();
  return {Sum, Tasks};
}
