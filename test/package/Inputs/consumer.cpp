// A program that knows nothing of the source tree but the public header.

#include <must_elide.hpp>

#include <coroutine>
#include <cstdio>
#include <cstdlib>

static int Allocations = 0;

struct Eager {
  struct promise_type {
    static constexpr std::coro_elision must_elide() {
      return std::coro_elision::always;
    }
    static void *operator new(std::size_t Bytes) {
      ++Allocations;
      return std::malloc(Bytes);
    }
    static void operator delete(void *Frame) { std::free(Frame); }

    Eager get_return_object() {
      return {std::coroutine_handle<promise_type>::from_promise(*this)};
    }
    std::suspend_never initial_suspend() noexcept { return {}; }
    std::suspend_always final_suspend() noexcept { return {}; }
    void return_void() {}
    void unhandled_exception() { std::abort(); }
  };

  ~Eager() { Handle.destroy(); }

  std::coroutine_handle<> Handle;
};

static Eager report() {
  std::printf("active: %d, allocations: %d\n", MUST_ELIDE_ACTIVE, Allocations);
  co_return;
}

int main() { report(); }
