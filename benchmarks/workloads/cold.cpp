// 100,000 tasks, all suspended at once. One in a thousand then awaits a child
// with a buffer of COLD_BYTES. Eliding that child makes every task pay for the
// buffer. An operation is one task.

#include "Crowd.h"

#include <array>

#ifndef COLD_BYTES
#define COLD_BYTES 8192
#endif

constexpr Value TasksPerFailure = 1'000;

static Task receive(RunLoop &Loop, Value Id) {
  co_await Loop.yield();
  co_return work(Id);
}

static Task recover(RunLoop &Loop, Value Message) {
  std::array<Value, COLD_BYTES / sizeof(Value)> Buffer;
  for (Value &Word : Buffer)
    Word = work(Message++);
  co_await Loop.yield();
  co_return Buffer[opaque(Message) % Buffer.size()];
}

static Task connection(RunLoop &Loop, Value Id) {
  Value Message = co_await receive(Loop, Id);
  if (Message % TasksPerFailure == 0)
    Message = co_await recover(Loop, Message);
  co_return Message;
}

Outcome runWorkload() { return runCrowd<connection>(); }
