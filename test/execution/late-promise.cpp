// The promise type, and its policy, may be defined below the call.
// RUN: %run-levels %s

#include <must_elide.hpp>

#include <coroutine>

struct Eager {
  struct promise_type;
};
Eager later(int &Out);

int main() {
  int Out = 1;
  later(Out);
  return Out;
}

struct Eager::promise_type {
  static constexpr auto must_elide() { return std::coro_elision::always; }
  // Neither is defined, so the program links only if the call is elided.
  static void *operator new(std::size_t);
  static void operator delete(void *);
  Eager get_return_object() { return {}; }
  std::suspend_never initial_suspend() { return {}; }
  std::suspend_never final_suspend() noexcept { return {}; }
  void return_void() {}
  void unhandled_exception() {}
};

struct ResumeAtOnce : std::suspend_always {
  void await_suspend(std::coroutine_handle<> Self) { Self.resume(); }
};

inline Eager later(int &Out) {
  co_await ResumeAtOnce();
  Out = 0;
}
