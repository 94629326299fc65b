// Coroutine types that are entered in other ways than a lazy task is.

#ifndef MUST_ELIDE_TEST_PROTOCOLS_H
#define MUST_ELIDE_TEST_PROTOCOLS_H

#include "jobs.h"

/// The call runs the body, and a child that has finished is not waited for.
struct Eager;
struct EagerPromise : TaskPromise<Task<NoPolicy>, NoPolicy> {
  struct Finish : std::suspend_always {
    static std::coroutine_handle<>
    await_suspend(std::coroutine_handle<EagerPromise> Self) noexcept {
      return Self.promise().Continuation;
    }
  };
  Eager get_return_object();
  static std::suspend_never initial_suspend() noexcept { return {}; }
  static Finish final_suspend() noexcept { return {}; }
};
struct MUST_ELIDE_AWAITED Eager : UniqueCoroutine<EagerPromise> {
  using promise_type = EagerPromise;
  using UniqueCoroutine::UniqueCoroutine;

  bool await_ready() const { return Handle.done(); }
  void await_suspend(std::coroutine_handle<> Parent) const {
    Handle.promise().Continuation = Parent;
  }
  int await_resume() const { return Handle.promise().result(); }
};
inline Eager EagerPromise::get_return_object() {
  return Eager(std::coroutine_handle<EagerPromise>::from_promise(*this));
}

/// await_suspend calls resume(), and so does a child that has really waited.
struct Nested;
struct NestedPromise : TaskPromise<Task<NoPolicy>, NoPolicy> {
  struct Finish : std::suspend_always {
    static void
    await_suspend(std::coroutine_handle<NestedPromise> Self) noexcept {
      Self.promise().Continuation.resume();
    }
  };
  Nested get_return_object();
  static Finish final_suspend() noexcept { return {}; }
};
struct MUST_ELIDE_AWAITED Nested : UniqueCoroutine<NestedPromise> {
  using promise_type = NestedPromise;
  using UniqueCoroutine::UniqueCoroutine;

  static bool await_ready() { return false; }
  bool await_suspend(std::coroutine_handle<> Parent) const {
    Handle.resume();
    Handle.promise().Continuation = Parent;
    return !Handle.done();
  }
  int await_resume() const { return Handle.promise().result(); }
};
inline Nested NestedPromise::get_return_object() {
  return Nested(std::coroutine_handle<NestedPromise>::from_promise(*this));
}

/// An asynchronous generator. `co_await S.next()` says whether there is a value.
struct Stream;
struct StreamPromise : CountedFrame, Always {
  struct Yield : std::suspend_always {
    static std::coroutine_handle<>
    await_suspend(std::coroutine_handle<StreamPromise> Self) noexcept {
      return Self.promise().Consumer;
    }
  };
  Stream get_return_object();
  static std::suspend_always initial_suspend() noexcept { return {}; }
  static Yield final_suspend() noexcept { return {}; }
  Yield yield_value(int Yielded) {
    Value = Yielded;
    return {};
  }
  static void return_void() {}
  static void unhandled_exception() { abort(); }

  std::coroutine_handle<> Consumer;
  int Value = 0;
};
struct Stream : UniqueCoroutine<StreamPromise> {
  using promise_type = StreamPromise;
  using UniqueCoroutine::UniqueCoroutine;

  struct Next : std::suspend_always {
    std::coroutine_handle<>
    await_suspend(std::coroutine_handle<> Consumer) const {
      Producer.promise().Consumer = Consumer;
      return Producer;
    }
    bool await_resume() const { return !Producer.done(); }

    std::coroutine_handle<StreamPromise> Producer;
  };
  Next next() const { return {{}, Handle}; }
  int value() const { return Handle.promise().Value; }
};
inline Stream StreamPromise::get_return_object() {
  return Stream(std::coroutine_handle<StreamPromise>::from_promise(*this));
}

/// A generator that is resumed through a handle in its promise, and yields the
/// address of a value, as std::generator does.
struct Indirect;
struct IndirectPromise : CountedFrame, Always {
  Indirect get_return_object();
  static std::suspend_always initial_suspend() noexcept { return {}; }
  static std::suspend_always final_suspend() noexcept { return {}; }
  std::suspend_always yield_value(const int &Yielded) {
    Value = &Yielded;
    return {};
  }
  static void return_void() {}
  static void unhandled_exception() { abort(); }

  std::coroutine_handle<IndirectPromise> Innermost;
  const int *Value = nullptr;
};
struct Indirect : UniqueCoroutine<IndirectPromise> {
  using promise_type = IndirectPromise;
  using UniqueCoroutine::UniqueCoroutine;

  bool next() const {
    Handle.promise().Innermost.resume();
    return !Handle.promise().Innermost.done();
  }
  const int &value() const {
    return *Handle.promise().Innermost.promise().Value;
  }
};
inline Indirect IndirectPromise::get_return_object() {
  Innermost = std::coroutine_handle<IndirectPromise>::from_promise(*this);
  return Indirect(Innermost);
}

#endif // MUST_ELIDE_TEST_PROTOCOLS_H
