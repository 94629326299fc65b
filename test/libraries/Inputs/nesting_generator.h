// A generator that nests as std::generator does, and is declared in the same
// way: `elements_of` is an aggregate that refers to its range, and a base of
// the promise has `yield_value`.

#ifndef MUST_ELIDE_TEST_NESTING_GENERATOR_H
#define MUST_ELIDE_TEST_NESTING_GENERATOR_H

#include "tasks.h"

#include <utility>

namespace lib {

template <typename Range> struct ElementsOf {
  Range Elements;
};
template <typename Range> ElementsOf(Range &&) -> ElementsOf<Range &&>;

template <typename T> class Sequence;

template <typename T> struct PromiseBase {
  struct Nest : std::suspend_always {
    template <typename Promise>
    std::coroutine_handle<> await_suspend(std::coroutine_handle<Promise> Self) {
      PromiseBase &Child = Nested.Handle.promise();
      Child.Parent = Self;
      Child.Root = Self.promise().Root;
      return Child.Root->Active = Nested.Handle;
    }
    Sequence<T> Nested;
  };
  struct Unnest : std::suspend_always {
    template <typename Promise>
    std::coroutine_handle<>
    await_suspend(std::coroutine_handle<Promise> Self) noexcept {
      return Self.promise().Root->Active = Self.promise().Parent;
    }
  };

  std::suspend_always initial_suspend() noexcept { return {}; }
  Unnest final_suspend() noexcept { return {}; }
  std::suspend_always yield_value(T Yielded) {
    Root->Value = Yielded;
    return {};
  }
  Nest yield_value(ElementsOf<Sequence<T> &&> Range) {
    return {{}, std::move(Range.Elements)};
  }
  void return_void() {}
  void unhandled_exception() { abort(); }

  PromiseBase *Root = this;
  std::coroutine_handle<> Active, Parent = std::noop_coroutine();
  T Value = {};
};

template <typename T> class Sequence {
public:
  struct promise_type : PromiseBase<T>, CountedFrame {
    Sequence get_return_object() {
      auto Self = std::coroutine_handle<promise_type>::from_promise(*this);
      this->Active = Self;
      return Sequence(Self);
    }
  };

  Sequence(Sequence &&Other) noexcept
      : Handle(std::exchange(Other.Handle, nullptr)) {}
  ~Sequence() {
    if (Handle)
      Handle.destroy();
  }

  /// Adds up the first \p Count elements, or all there are.
  T sum(int Count) {
    T Sum = {};
    while (Count-- != 0 && (Handle.promise().Active.resume(), !Handle.done()))
      Sum += Handle.promise().Value;
    return Sum;
  }

private:
  friend PromiseBase<T>;
  explicit Sequence(std::coroutine_handle<promise_type> Handle)
      : Handle(Handle) {}

  std::coroutine_handle<promise_type> Handle;
};

} // namespace lib

#endif // MUST_ELIDE_TEST_NESTING_GENERATOR_H
