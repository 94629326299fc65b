// A recursive walk of a binary tree, 12 deep, in which one leaf in 64 yields to
// a run loop. An operation is one call.

#include "Task.h"

constexpr Value Depth = 12;
constexpr Value Nodes = (2U << Depth) - 1;

static Task walk(RunLoop &Loop, Value Level, Value Node) {
  if (opaque(Level) == 0) {
    if (Node % 64 == 0)
      co_await Loop.yield();
    co_return work(Node);
  }
  const Value Left = co_await walk(Loop, Level - 1, 2 * Node);
  const Value Right = co_await walk(Loop, Level - 1, (2 * Node) + 1);
  co_return Left + Right;
}

Outcome runWorkload() {
  RunLoop Loop;
  return {runToEnd(walk(Loop, opaque(Depth), 0), Loop), Nodes};
}
