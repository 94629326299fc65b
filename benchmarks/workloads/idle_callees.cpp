// The other translation unit of idle.cpp.

#include "Task.h"

#include <array>

Task descend(Value Levels, Value Id) {
  if (opaque(Levels) == 1)
    co_return work(Id);
  co_return work(co_await descend(Levels - 1, Id));
}

/// It is under the default awaited-limit, so the frame stack may hold it.
Task shakeHands(Value Id) {
  std::array<Value, 3'072 / sizeof(Value)> Certificate;
  Certificate.fill(Id);
  const Value Proof = co_await descend(1, Id);
  co_return Proof + Certificate[opaque(Id) % Certificate.size()];
}
