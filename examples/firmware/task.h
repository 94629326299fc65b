// A lazy task whose frame is never allocated.

#ifndef FIRMWARE_TASK_H
#define FIRMWARE_TASK_H

#include "coroutine.h"

#include <must_elide.hpp>
#include <stddef.h>

class MUST_ELIDE_AWAITED Task {
public:
  struct promise_type;
  using Handle = std::coroutine_handle<promise_type>;

  struct promise_type {
    static constexpr std::coro_elision must_elide() {
      return std::coro_elision::always;
    }

    // A coroutine that other units can call keeps an entry for callers that
    // bring no slot. `strict` sees to it that there are none.
    [[gnu::always_inline]] static void *operator new(size_t) {
      __builtin_trap();
    }
    [[gnu::always_inline]] static void operator delete(void *) {}

    struct ResumeParent : std::suspend_always {
      std::coroutine_handle<> await_suspend(Handle Self) noexcept {
        return Self.promise().Parent;
      }
    };

    Task get_return_object() { return Task(Handle::from_promise(*this)); }
    std::suspend_always initial_suspend() noexcept { return {}; }
    ResumeParent final_suspend() noexcept { return {}; }
    void return_void() {}
    void unhandled_exception() {}

    std::coroutine_handle<> Parent = std::noop_coroutine();
  };

  Task() = default;
  Task(Task &&Other) noexcept : Self(Other.Self) { Other.Self = {}; }
  Task &operator=(Task &&Other) noexcept {
    Task Old(Self);
    Self = Other.Self;
    Other.Self = {};
    return *this;
  }
  ~Task() {
    if (Self)
      Self.destroy();
  }

  void start() const { Self.resume(); }
  bool isRunning() const { return Self && !Self.done(); }

  bool await_ready() const noexcept { return false; }
  Handle await_suspend(std::coroutine_handle<> Parent) const noexcept {
    Self.promise().Parent = Parent;
    return Self;
  }
  void await_resume() const noexcept {}

private:
  explicit Task(Handle Self) : Self(Self) {}

  Handle Self;
};

#endif // FIRMWARE_TASK_H
