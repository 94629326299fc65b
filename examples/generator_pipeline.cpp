// A pipeline of generators. Each stage owns the one before it, and all their
// frames last as long as the block that builds the pipeline.

#include "heap_counter.h"

#include <must_elide.hpp>

#include <coroutine>
#include <cstdio>
#include <iterator>
#include <utility>

template <typename T> class Generator {
public:
  struct promise_type {
    static constexpr std::coro_elision must_elide() {
      return std::coro_elision::always;
    }

    Generator get_return_object() { return Generator(*this); }
    std::suspend_always initial_suspend() noexcept { return {}; }
    std::suspend_always final_suspend() noexcept { return {}; }
    std::suspend_always yield_value(const T &Value) {
      Current = &Value;
      return {};
    }
    void return_void() {}
    void unhandled_exception() { throw; }

    const T *Current = nullptr;
  };

  struct iterator {
    const T &operator*() const { return *Handle.promise().Current; }
    void operator++() const { Handle.resume(); }
    bool operator==(std::default_sentinel_t) const { return Handle.done(); }

    std::coroutine_handle<promise_type> Handle;
  };

  Generator(Generator &&Other) noexcept
      : Handle(std::exchange(Other.Handle, nullptr)) {}
  ~Generator() {
    if (Handle)
      Handle.destroy();
  }

  iterator begin() const {
    Handle.resume();
    return {Handle};
  }
  std::default_sentinel_t end() const { return {}; }

private:
  explicit Generator(promise_type &Promise)
      : Handle(std::coroutine_handle<promise_type>::from_promise(Promise)) {}

  std::coroutine_handle<promise_type> Handle;
};

/// The Collatz sequence from \p Value down to 1.
static Generator<long> collatz(long Value) {
  for (; Value != 1; Value = Value % 2 ? 3 * Value + 1 : Value / 2)
    co_yield Value;
  co_yield 1;
}

template <typename T, typename Predicate>
static Generator<T> filter(Generator<T> Source, Predicate Keep) {
  for (const T &Value : Source)
    if (Keep(Value))
      co_yield Value;
}

template <typename T> static Generator<T> take(Generator<T> Source, int Count) {
  for (const T &Value : Source) {
    if (Count-- == 0)
      break;
    co_yield Value;
  }
}

int main() {
  auto IsOdd = [](long Value) { return Value % 2 != 0; };

  HeapCounter Heap;
  long Sum = 0;
  for (long Start = 1; Start <= 1000; ++Start)
    for (long Value : take(filter(collatz(Start), IsOdd), 5))
      Sum += Value;
  std::printf("1000 pipelines: sum %ld, heap allocations: %ld\n", Sum,
              Heap.allocations());
}
