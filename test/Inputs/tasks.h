// Coroutine types that count their heap frames, and the checks that tests make.
// Most tests include this at every optimisation level, so it includes little.

#ifndef MUST_ELIDE_TEST_TASKS_H
#define MUST_ELIDE_TEST_TASKS_H

#include <must_elide.hpp>

#include <coroutine>
#include <exception>
#include <stdio.h>
#include <stdlib.h>

/// Frames taken from and given back to the heap. Any thread may add to them.
inline long Allocations = 0;
inline long Releases = 0;

/// Returns \p Value, hidden from constant evaluation and from the optimiser.
inline int opaque(int Value) {
  asm volatile("" : "+r"(Value));
  return Value;
}

inline void expectTrue(bool Holds, const char *Text, const char *File,
                       int Line) {
  if (Holds)
    return;
  fprintf(stderr, "%s:%d: expected %s\n", File, Line, Text);
  abort();
}

inline void expectAllocations(long Expected, long Actual, const char *File,
                              int Line) {
  if (Actual == Expected)
    return;
  fprintf(stderr, "%s:%d: expected %ld allocations, counted %ld\n", File, Line,
          Expected, Actual);
  abort();
}

#define EXPECT(...)                                                            \
  expectTrue(static_cast<bool>(__VA_ARGS__), #__VA_ARGS__, __FILE__, __LINE__)

/// The statements, as one block, take exactly \p Count frames from the heap.
#define EXPECT_ALLOCATIONS(Count, ...)                                         \
  do {                                                                         \
    const long AllocationsBefore = Allocations;                                \
    {                                                                          \
      __VA_ARGS__;                                                             \
    }                                                                          \
    expectAllocations(Count, Allocations - AllocationsBefore, __FILE__,        \
                      __LINE__);                                               \
  } while (false)

// Policies, to be used as bases of a promise.

struct NoPolicy {};

struct Always {
  static constexpr std::coro_elision must_elide() {
    return std::coro_elision::always;
  }
};

struct Never {
  static constexpr std::coro_elision must_elide() {
    return std::coro_elision::never;
  }
};

struct May {
  static constexpr std::coro_elision must_elide() {
    return std::coro_elision::may;
  }
};

/// A std::coro_elision argument decides, and without one the call is `may`. No
/// other argument is read.
struct ByArgument {
  template <typename... Ts>
  static constexpr std::coro_elision must_elide(const Ts &...Arguments) {
    std::coro_elision Choice = std::coro_elision::may;
    (consider(Choice, Arguments), ...);
    return Choice;
  }

private:
  template <typename T>
  static constexpr void consider(std::coro_elision &Choice, const T &Argument) {
    if constexpr (__is_same(T, std::coro_elision))
      Choice = Argument;
  }
};

/// A base for promises whose heap frames are counted.
struct CountedFrame {
  static void *operator new(size_t Bytes) {
    __atomic_fetch_add(&Allocations, 1, __ATOMIC_RELAXED);
    return malloc(Bytes);
  }
  static void operator delete(void *Frame) {
    __atomic_fetch_add(&Releases, 1, __ATOMIC_RELAXED);
    free(Frame);
  }
};

/// Destroys its coroutine, and hands that duty on when moved.
template <typename Promise> struct UniqueCoroutine {
  UniqueCoroutine() = default;
  explicit UniqueCoroutine(std::coroutine_handle<Promise> Handle)
      : Handle(Handle) {}
  UniqueCoroutine(UniqueCoroutine &&Other) noexcept : Handle(Other.Handle) {
    Other.Handle = nullptr;
  }
  UniqueCoroutine &operator=(UniqueCoroutine &&Other) noexcept {
    if (Handle)
      Handle.destroy();
    Handle = Other.Handle;
    Other.Handle = nullptr;
    return *this;
  }
  ~UniqueCoroutine() {
    if (Handle)
      Handle.destroy();
  }

  std::coroutine_handle<Promise> Handle;
};

/// The promise of a lazy coroutine that returns an int to whoever awaits it.
template <typename Owner, typename Policy, typename Frame = CountedFrame>
struct TaskPromise : Frame, Policy {
  struct ResumeContinuation : std::suspend_always {
    std::coroutine_handle<>
    await_suspend(std::coroutine_handle<TaskPromise> Finished) noexcept {
      return Finished.promise().Continuation;
    }
  };

  Owner get_return_object() {
    return Owner(std::coroutine_handle<TaskPromise>::from_promise(*this));
  }
  std::suspend_always initial_suspend() noexcept { return {}; }
  ResumeContinuation final_suspend() noexcept { return {}; }
  void return_value(int Result) { Value = Result; }
  void unhandled_exception() { Exception = std::current_exception(); }

  int result() const {
    if (Exception)
      std::rethrow_exception(Exception);
    return Value;
  }

  std::coroutine_handle<> Continuation = std::noop_coroutine();
  std::exception_ptr Exception;
  int Value = 0;
};

template <typename Promise> struct TaskBase : UniqueCoroutine<Promise> {
  using promise_type = Promise;
  using UniqueCoroutine<Promise>::UniqueCoroutine;

  struct Awaiter {
    bool await_ready() const noexcept { return false; }
    std::coroutine_handle<>
    await_suspend(std::coroutine_handle<> Parent) const noexcept {
      Child.promise().Continuation = Parent;
      return Child;
    }
    int await_resume() const { return Child.promise().result(); }

    std::coroutine_handle<Promise> Child;
  };

  Awaiter operator co_await() const noexcept { return {this->Handle}; }

  /// Starts the coroutine, and returns its result if that finishes it.
  int run() const {
    this->Handle.resume();
    return this->Handle.promise().result();
  }
};

/// A lazy task with symmetric transfer.
template <typename Policy>
struct Task : TaskBase<TaskPromise<Task<Policy>, Policy>> {
  using TaskBase<TaskPromise<Task, Policy>>::TaskBase;
};

/// The same, as an awaited type.
template <typename Policy = NoPolicy>
struct MUST_ELIDE_AWAITED AwaitedTask
    : TaskBase<TaskPromise<AwaitedTask<Policy>, Policy>> {
  using TaskBase<TaskPromise<AwaitedTask, Policy>>::TaskBase;
};

template <typename Owner, typename Policy>
struct GeneratorPromise : CountedFrame, Policy {
  Owner get_return_object() {
    return Owner(std::coroutine_handle<GeneratorPromise>::from_promise(*this));
  }
  std::suspend_always initial_suspend() noexcept { return {}; }
  std::suspend_always final_suspend() noexcept { return {}; }
  std::suspend_always yield_value(int Yielded) {
    Value = Yielded;
    return {};
  }
  void return_void() {}
  void unhandled_exception() { abort(); }

  int Value = 0;
};

/// A range of ints.
template <typename Policy>
struct Generator
    : UniqueCoroutine<GeneratorPromise<Generator<Policy>, Policy>> {
  using promise_type = GeneratorPromise<Generator, Policy>;
  using UniqueCoroutine<promise_type>::UniqueCoroutine;

  struct Sentinel {};
  struct Iterator {
    int operator*() const { return Handle.promise().Value; }
    void operator++() const { Handle.resume(); }
    bool operator==(Sentinel) const { return Handle.done(); }

    std::coroutine_handle<promise_type> Handle;
  };

  Iterator begin() const {
    this->Handle.resume();
    return {this->Handle};
  }
  Sentinel end() const { return {}; }
};

#endif // MUST_ELIDE_TEST_TASKS_H
