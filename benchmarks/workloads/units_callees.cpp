// The other translation unit of units.cpp.

#include "units.h"

Task serve(RunLoop &Loop, Value Request) {
  co_return work(co_await lookUp(Loop, Request));
}

Task fetch(RunLoop &Loop, Value Row) {
  if (opaque(Row) % 64 == 0)
    co_await Loop.yield();
  co_return work(Row);
}
