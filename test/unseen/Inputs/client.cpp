// Calls service.cpp in every way that hides the callee. With MAY_ALLOCATE it
// expects the results alone, and with NO_BOUNDS it makes no bounded call.

#include "service.h"

#include <functional>

#ifdef MAY_ALLOCATE
#define EXPECT_CALL(Result, ...)                                               \
  EXPECT(finish([&]() -> Job { co_return co_await __VA_ARGS__; }()) == (Result))
#else
#define EXPECT_CALL(Result, ...) EXPECT_SETTLES(Result, co_await __VA_ARGS__)
#endif

static Job catches() {
  try {
    co_return co_await virtualBase().handle(-3);
  } catch (int Thrown) {
    co_return Thrown;
  }
}

static Job elsewhereOrHere(int Key) {
  if (Key == 0)
    return catches();
  return loadTwice(Key);
}

int main() {
  EXPECT_CALL(2, load(1));
  EXPECT_CALL(4, loadTwice(1));
  EXPECT_CALL(1, loadOrFirst(-5));
  EXPECT_CALL(2, firstBase().handle(1));
  EXPECT_CALL(12, secondBase().handle(1));
  EXPECT_CALL(102, virtualBase().handle(1));
  EXPECT_CALL(-3, elsewhereOrHere(opaque(0)));
  EXPECT_CALL(6, elsewhereOrHere(opaque(2)));

  Job (Handler::*volatile Member)(int) = &Handler::handle;
  EXPECT_CALL(12, (secondBase().*Member)(1));
  Job (*volatile Pointer)(int) = [](int Key) -> Job { co_return Key; };
  EXPECT_CALL(7, Pointer(7));
  const std::function<Job(int)> Closure = [Step = 5](int Key) -> Job {
    co_return Step + co_await loadTwice(Key);
  };
  EXPECT_CALL(9, Closure(1));
  const std::function<Job(int)> Forwarding = [](int Key) {
    return loadOrFirst(Key);
  };
  EXPECT_CALL(4, Forwarding(3));

#ifndef NO_BOUNDS
  EXPECT_ALLOCATIONS(0, EXPECT(sample(3).run() == 30));
#ifdef MAY_ALLOCATE
  EXPECT(flash().read(3).run() == 31);
#else
  EXPECT_ALLOCATIONS(0, EXPECT(flash().read(3).run() == 31));
#endif
#endif
  EXPECT(Allocations == Releases);
}
