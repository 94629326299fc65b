// A task and a generator as libraries commonly write them. With SWAPS, moves
// swap their handles.

#ifndef MUST_ELIDE_TEST_LIBRARY_H
#define MUST_ELIDE_TEST_LIBRARY_H

#include "tasks.h"

#include <iterator>
#include <utility>
#include <variant>
#include <vector>

template <typename V> class [[nodiscard]] Lazy {
public:
  struct promise_type : Always {
    struct Final : std::suspend_always {
      std::coroutine_handle<>
      await_suspend(std::coroutine_handle<promise_type> Self) noexcept {
        return Self.promise().Parent;
      }
    };
    Lazy get_return_object() { return Lazy(HandleT::from_promise(*this)); }
    std::suspend_always initial_suspend() noexcept { return {}; }
    Final final_suspend() noexcept { return {}; }
    void return_value(V Value) { Result.template emplace<1>(std::move(Value)); }
    void unhandled_exception() {
      Result.template emplace<2>(std::current_exception());
    }

    std::coroutine_handle<> Parent = std::noop_coroutine();
    std::variant<std::monostate, V, std::exception_ptr> Result;
  };
  using HandleT = std::coroutine_handle<promise_type>;

  Lazy() = default;
#ifdef SWAPS
  Lazy(Lazy &&Other) noexcept { swap(Other); }
  Lazy &operator=(Lazy &&Other) noexcept {
    swap(Other);
    return *this;
  }
  void swap(Lazy &Other) noexcept { std::swap(Handle, Other.Handle); }
#else
  Lazy(Lazy &&Other) noexcept : Handle(std::exchange(Other.Handle, nullptr)) {}
  Lazy &operator=(Lazy &&Other) noexcept {
    if (std::addressof(Other) != this) {
      if (Handle != nullptr)
        Handle.destroy();
      Handle = std::exchange(Other.Handle, nullptr);
    }
    return *this;
  }
#endif
  ~Lazy() {
    if (Handle)
      Handle.destroy();
  }

  bool done() const { return !Handle || Handle.done(); }
  void start() { Handle.resume(); }

  bool await_ready() const noexcept { return done(); }
  std::coroutine_handle<> await_suspend(std::coroutine_handle<> Parent) {
    Handle.promise().Parent = Parent;
    return Handle;
  }
  V await_resume() {
    auto &Result = Handle.promise().Result;
    if (Result.index() == 2)
      std::rethrow_exception(std::get<2>(Result));
    return std::move(std::get<1>(Result));
  }

private:
  explicit Lazy(HandleT Handle) : Handle(Handle) {}
  HandleT Handle;
};

template <typename V> V syncWait(Lazy<V> Task) {
  while (!Task.done())
    Task.start();
  return Task.await_resume();
}

template <typename V> class Stream {
public:
  struct promise_type : Always {
    Stream get_return_object() { return Stream(HandleT::from_promise(*this)); }
    std::suspend_always initial_suspend() noexcept { return {}; }
    std::suspend_always final_suspend() noexcept { return {}; }
    std::suspend_always yield_value(const V &Value) {
      Current = &Value;
      return {};
    }
    void return_void() {}
    void unhandled_exception() { throw; }

    const V *Current;
  };
  using HandleT = std::coroutine_handle<promise_type>;

  struct iterator {
    using value_type = V;
    using difference_type = std::ptrdiff_t;
    const V &operator*() const { return *Handle.promise().Current; }
    iterator &operator++() {
      Handle.resume();
      return *this;
    }
    void operator++(int) { ++*this; }
    bool operator==(std::default_sentinel_t) const { return Handle.done(); }

    HandleT Handle;
  };

  Stream(Stream &&Other) noexcept : Handle(std::exchange(Other.Handle, {})) {}
  Stream &operator=(Stream Other) noexcept {
    std::swap(Handle, Other.Handle);
    return *this;
  }
  ~Stream() {
    if (auto Last = std::exchange(Handle, {}))
      Last.destroy();
  }

  iterator begin() { return ++iterator{Handle}; }
  std::default_sentinel_t end() { return {}; }

private:
  explicit Stream(HandleT Handle) : Handle(Handle) {}
  HandleT Handle;
};

struct Event : std::suspend_always {
  void await_suspend(std::coroutine_handle<> Waiter) {
    Waiters.push_back(Waiter);
  }
  std::vector<std::coroutine_handle<>> Waiters;
};

#endif // MUST_ELIDE_TEST_LIBRARY_H
