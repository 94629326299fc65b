// A query that puts a task for each of 16 shards in a vector, and then awaits
// them all. One shard in 64 yields to a run loop. An operation is one call.

#include "Task.h"

#include <vector>

constexpr Value Shards = 16;
constexpr Value Queries = 600;

static Task ask(RunLoop &Loop, Value Key) {
  if (opaque(Key) % 64 == 0)
    co_await Loop.yield();
  co_return work(Key);
}

/// The caller lends the vector, so that only frames are allocated.
static Task query(RunLoop &Loop, std::vector<Task> &Pending, Value Number) {
  const Value Width = opaque(Shards);
  for (Value Shard = 0; Shard < Width; ++Shard)
    Pending.push_back(ask(Loop, (Number * Width) + Shard));
  Value Merged = 0;
  for (const Task &Answer : Pending)
    Merged += co_await Answer;
  Pending.clear();
  co_return Merged;
}

static Task root(RunLoop &Loop, Value Count) {
  std::vector<Task> Pending;
  Pending.reserve(Shards);
  Value Sum = 0;
  for (Value I = 0; I < Count; ++I)
    Sum += co_await query(Loop, Pending, I);
  co_return Sum;
}

Outcome runWorkload() {
  RunLoop Loop;
  return {runToEnd(root(Loop, opaque(Queries)), Loop), Queries * (Shards + 1)};
}
