// A forwarder may drop a task that it has named, and a task that is dropped may
// run on. The awaited rule must not reach it.
// RUN: %run-levels %s

#include "jobs.h"

/// Eager. If it is dropped before it has finished, it destroys itself.
struct MUST_ELIDE_AWAITED Detaching {
  struct promise_type {
    struct Finish : std::suspend_always {
      bool await_ready() const noexcept { return IsDetached; }
      bool IsDetached;
    };
    Detaching get_return_object() {
      return Detaching(
          std::coroutine_handle<promise_type>::from_promise(*this));
    }
    std::suspend_never initial_suspend() noexcept { return {}; }
    Finish final_suspend() noexcept { return {{}, IsDetached}; }
    void return_void() {}
    void unhandled_exception() { abort(); }

    bool IsDetached = false;
  };

  explicit Detaching(std::coroutine_handle<promise_type> Handle)
      : Handle(Handle) {}
  Detaching(Detaching &&Other) noexcept : Handle(Other.Handle) {
    Other.Handle = nullptr;
  }
  ~Detaching() {
    if (Handle && Handle.done())
      Handle.destroy();
    else if (Handle)
      Handle.promise().IsDetached = true;
  }
  std::suspend_never operator co_await() const {
    EXPECT(Handle.done());
    return {};
  }

  std::coroutine_handle<promise_type> Handle;
};

static int Sum;

static Detaching add(int Value) {
  if (Value)
    co_await Park();
  Sum += Value;
}
static Detaching (*volatile Hidden)(int) = add;

template <bool IsVisible> static Detaching send(int Value) {
  Detaching Sending = IsVisible ? add(Value) : Hidden(Value);
  if (Value)
    return add(0);
  return Sending;
}

template <bool IsVisible> static Job sendsTwo() {
  std::coroutine_handle<> Running[2];
  for (int I = 0; I != 2; ++I) {
    co_await send<IsVisible>(I + 1);
    Running[I] = Parked;
  }
  Parked = nullptr;
  for (const std::coroutine_handle<> Sender : Running)
    Sender.resume();
  co_return Sum;
}

int main() {
  EXPECT(finish(sendsTwo<true>()) == 3);
  EXPECT(finish(sendsTwo<false>()) == 6);
  EXPECT(Allocations == Releases);
}
