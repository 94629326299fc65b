// The other translation unit of asleep.cpp.

#include "Task.h"

Task receive(RunLoop &Loop, Value Id) {
  co_await Loop.yield();
  co_return work(Id);
}
