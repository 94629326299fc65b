// A call that is compiled before the unit's first policy cannot have a mark.
// RUN: %verify %s

#include <must_elide.hpp>

#include <coroutine>

struct Result {};
Result later();
void early() { later(); } // expected-warning {{move it below them}}

template <> struct std::coroutine_traits<Result> {
  struct promise_type {
    static constexpr auto must_elide() { return std::coro_elision::always; }
    Result get_return_object() { return {}; }
    std::suspend_never initial_suspend() { return {}; }
    std::suspend_never final_suspend() noexcept { return {}; }
    void return_void() {}
    void unhandled_exception() {}
  };
};
Result later() { co_return; }
