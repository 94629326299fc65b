// A frame that does not fit its storage is allocated and released.
// RUN: %run-levels %s -Wno-backend-plugin

#include "tasks.h"

static std::coroutine_handle<> Parked;
struct Park : std::suspend_always {
  void await_suspend(std::coroutine_handle<> Self) { Parked = Self; }
};

/// Comes back in a register, and releases its frame as it ends.
struct Bare {
  struct promise_type : CountedFrame {
    Bare get_return_object() {
      return {std::coroutine_handle<promise_type>::from_promise(*this)};
    }
    std::suspend_never initial_suspend() noexcept { return {}; }
    std::suspend_never final_suspend() noexcept { return {}; }
    void return_void() {}
    void unhandled_exception() {}
  };
  std::coroutine_handle<> Handle;
};

static Bare small() { co_await Park(); }

/// Its 128 bytes fit the storage, but not with the room to align them.
static Bare aligned() {
  alignas(64) volatile char Byte = 0;
  co_await Park();
  Byte = 1;
}

static Task<Never> value() { co_return 1; }
static Task<Never> forwards() { return value(); }

int main() {
  must_elide_storage<8> Tiny;
  must_elide_storage<128> Tight;
  EXPECT_ALLOCATIONS(1, EXPECT(MUST_ELIDE_IN(Tiny, small()).Handle == Parked));
  Parked.resume();
  EXPECT_ALLOCATIONS(1, MUST_ELIDE_IN(Tight, aligned()).Handle.resume());
  EXPECT_ALLOCATIONS(1, EXPECT(MUST_ELIDE_IN(Tiny, forwards()).run() == 1));
  EXPECT(Releases == 3);
}
