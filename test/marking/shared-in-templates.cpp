// Instantiations share the nodes that are not dependent. Each gets its own
// decision all the same.
// RUN: %run-levels %s -Wno-unused-value -Wno-gnu

#include "tasks.h"

/// A coroutine whose result has no destructor, so that whole statements around
/// a call can be shared.
struct Eager {
  struct promise_type : CountedFrame, Always {
    Eager get_return_object() { return {}; }
    std::suspend_never initial_suspend() noexcept { return {}; }
    std::suspend_never final_suspend() noexcept { return {}; }
    void return_void() {}
    void unhandled_exception() {}
  };
  bool holds() { return true; }
  bool fails() { return false; }
};

struct ResumeAtOnce : std::suspend_always {
  void await_suspend(std::coroutine_handle<> Self) { Self.resume(); }
};

struct Reader {
  int Ticks = 0;

  Eager tick() {
    ++Ticks;
    co_await ResumeAtOnce();
  }
  Task<Always> fill(int Bytes) { co_return Bytes; }
  AwaitedTask<> next() { co_return 1; }

  template <typename T> Task<Always> read() {
    co_return co_await fill(sizeof(T));
  }

  template <typename T> void statements() {
    tick();
    {
      (tick(), tick());
    }
    if (tick().holds())
      tick();
    while (tick().fails())
      tick();
    do
      tick();
    while (tick().fails());
    for (tick(); tick().fails(); tick())
      tick();
    try {
      tick().holds() ? tick() : tick(); // NOLINT(bugprone-branch-clone)
    } catch (...) {
      tick();
    }
    ({ tick(); });
  }

  // One parameter passes the awaited rule on, and the other does not.
  static AwaitedTask<> take(char, MUST_ELIDE_AWAITED AwaitedTask<> Child) {
    co_return co_await Child;
  }
  static AwaitedTask<> take(long, AwaitedTask<> Child) {
    asm volatile("" : : "r"(&Child) : "memory");
    co_return co_await Child;
  }
  template <typename T> Task<Always> differs() {
    co_return co_await take(T(), next());
  }
};

int main() {
  Reader In;
  EXPECT_ALLOCATIONS(0, EXPECT(In.read<char>().run() == 1));
  EXPECT_ALLOCATIONS(0, EXPECT(In.read<short>().run() == 2));
  EXPECT_ALLOCATIONS(0, In.statements<char>(), In.statements<short>());
  EXPECT(In.Ticks == 26);
  EXPECT_ALLOCATIONS(0, EXPECT(In.differs<char>().run() == 1));
  EXPECT_ALLOCATIONS(1, EXPECT(In.differs<long>().run() == 1));

  auto Generic = [&](auto Value) { return In.fill(Value).run(); };
  EXPECT_ALLOCATIONS(0, EXPECT(Generic(1) + Generic(2L) == 3));
}
