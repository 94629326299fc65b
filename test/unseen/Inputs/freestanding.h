// An awaited type that needs no standard header, for any target.

#ifndef MUST_ELIDE_TEST_FREESTANDING_H
#define MUST_ELIDE_TEST_FREESTANDING_H

#include <must_elide.hpp>

// These stand in for <coroutine>.
// NOLINTBEGIN(*-identifier-naming,*-std-namespace-modification)
namespace std {
template <typename R, typename...> struct coroutine_traits {
  using promise_type = typename R::promise_type;
};
template <typename Promise = void> struct coroutine_handle {
  static coroutine_handle from_address(void *Frame) noexcept { return {Frame}; }
  void *Frame;
};
} // namespace std
// NOLINTEND(*-identifier-naming,*-std-namespace-modification)

void schedule(void *) noexcept;

struct Suspend {
  bool await_ready() noexcept { return false; }
  template <typename Handle> void await_suspend(Handle H) noexcept {
    schedule(H.Frame);
  }
  void await_resume() noexcept {}
};

struct MUST_ELIDE_AWAITED Routine : Suspend {
  struct promise_type {
    Routine get_return_object() {
      return {{}, __builtin_coro_promise(this, alignof(promise_type), true)};
    }
    Suspend initial_suspend() noexcept { return {}; }
    Suspend final_suspend() noexcept { return {}; }
    void return_void() {}
    void unhandled_exception() {}
  };
  ~Routine() { __builtin_coro_destroy(Frame); }
  void *Frame;
};

#endif // MUST_ELIDE_TEST_FREESTANDING_H
