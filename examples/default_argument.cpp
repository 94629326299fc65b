// Each call chooses where its frame lives through an argument that has a
// default, as in section 5.1 of P2477R3.

#include "heap_counter.h"

#include <must_elide.hpp>

#include <coroutine>
#include <cstdio>
#include <exception>
#include <utility>
#include <vector>

/// An int that is computed when it is first asked for.
class Lazy {
public:
  struct promise_type {
    // The policy sees the call's arguments. It takes the first by reference and
    // does not read it, so that one need not be a constant.
    static constexpr std::coro_elision must_elide(const int &,
                                                  std::coro_elision Choice) {
      return Choice;
    }

    Lazy get_return_object() { return Lazy(*this); }
    std::suspend_always initial_suspend() noexcept { return {}; }
    std::suspend_always final_suspend() noexcept { return {}; }
    void return_value(int Result) { Value = Result; }
    void unhandled_exception() { std::terminate(); }

    int Value = 0;
  };

  Lazy(Lazy &&Other) noexcept : Handle(std::exchange(Other.Handle, nullptr)) {}
  ~Lazy() {
    if (Handle)
      Handle.destroy();
  }

  // Out of line, as in a real library, where it hides the coroutine's lifetime
  // from the optimiser.
  [[gnu::noinline]] int get() const {
    if (!Handle.done())
      Handle.resume();
    return Handle.promise().Value;
  }

private:
  explicit Lazy(promise_type &Promise)
      : Handle(std::coroutine_handle<promise_type>::from_promise(Promise)) {}

  std::coroutine_handle<promise_type> Handle;
};

static Lazy square(int Side, std::coro_elision = std::coro_elision::always) {
  co_return (Side * Side);
}

constexpr int Count = 100;

// Each coroutine ends with its iteration, so the default is right.
static void oneAtATime() {
  HeapCounter Heap;
  int Sum = 0;
  for (int Side = 1; Side <= Count; ++Side) {
    Lazy Area = square(Side);
    Sum += Area.get();
  }
  std::printf("one at a time: sum %d, heap allocations: %ld\n", Sum,
              Heap.allocations());
}

// These outlive the loop that makes them, so they ask for the heap.
static void allAtOnce() {
  std::vector<Lazy> Areas;
  Areas.reserve(Count);

  HeapCounter Heap;
  for (int Side = 1; Side <= Count; ++Side)
    Areas.push_back(square(Side, std::coro_elision::never));
  int Sum = 0;
  for (const Lazy &Area : Areas)
    Sum += Area.get();
  std::printf("all at once: sum %d, heap allocations: %ld\n", Sum,
              Heap.allocations());
}

int main() {
  oneAtATime();
  allAtOnce();
}
