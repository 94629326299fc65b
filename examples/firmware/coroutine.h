// The part of <coroutine> that this firmware uses, so that it builds with Clang
// alone. With a C++ library for the target, include <coroutine> instead.

#ifndef FIRMWARE_COROUTINE_H
#define FIRMWARE_COROUTINE_H

// NOLINTBEGIN(readability-identifier-naming,bugprone-std-namespace-modification)
namespace std {

template <typename Result, typename...> struct coroutine_traits {
  using promise_type = typename Result::promise_type;
};

template <typename Promise = void> struct coroutine_handle;

template <> struct coroutine_handle<void> {
  void *address() const noexcept { return Frame; }
  explicit operator bool() const noexcept { return Frame != nullptr; }
  bool done() const { return __builtin_coro_done(Frame); }
  void resume() const { __builtin_coro_resume(Frame); }
  void destroy() const { __builtin_coro_destroy(Frame); }

  void *Frame = nullptr;
};

template <typename Promise> struct coroutine_handle : coroutine_handle<> {
  static coroutine_handle from_address(void *Frame) noexcept {
    return {{Frame}};
  }
  static coroutine_handle from_promise(Promise &Of) noexcept {
    return {{__builtin_coro_promise(&Of, alignof(Promise), true)}};
  }
  Promise &promise() const {
    return *static_cast<Promise *>(
        __builtin_coro_promise(Frame, alignof(Promise), false));
  }
};

inline coroutine_handle<> noop_coroutine() noexcept {
  return {__builtin_coro_noop()};
}

struct suspend_always {
  bool await_ready() const noexcept { return false; }
  void await_suspend(coroutine_handle<>) const noexcept {}
  void await_resume() const noexcept {}
};

} // namespace std
// NOLINTEND(readability-identifier-naming,bugprone-std-namespace-modification)

#endif // FIRMWARE_COROUTINE_H
