// A synchronous generator.

#ifndef DIFFERENTIAL_GENERATOR_H
#define DIFFERENTIAL_GENERATOR_H

#include "Loop.h"
#include "Promise.h"

template <class Policy, class Errors, bool Wide> class Generator {
public:
  struct promise_type;
  using Handle = std::coroutine_handle<promise_type>;

  struct promise_type : Counted<Wide>, Policy, Errors {
    unsigned Value = 0;

    using Counted<Wide>::Counted;
    Generator get_return_object() {
      return Generator(Handle::from_promise(*this));
    }
    std::suspend_always initial_suspend() noexcept { return {}; }
    std::suspend_always final_suspend() noexcept { return {}; }
    std::suspend_always yield_value(unsigned Next) {
      Value = Next;
      return {};
    }
    void return_value(unsigned Last) { note(Last); }
  };

  /// Reaches the end early where the generator is cancelled.
  struct iterator {
    Handle Self;
    bool Stopped = false;

    unsigned operator*() const { return Self.promise().Value; }
    bool operator!=(std::nullptr_t) const { return !Stopped && !Self.done(); }
    void operator++() {
      Stopped = cancelled();
      if (Stopped)
        return;
      Self.resume();
      Self.promise().check();
    }
  };

  explicit Generator(Handle Owned) : Self(Owned) {}
  Generator(Generator &&Other) noexcept : Self(std::exchange(Other.Self, {})) {}
  ~Generator() {
    if (Self)
      Self.destroy();
  }

  iterator begin() {
    iterator First{Self};
    ++First;
    return First;
  }
  std::nullptr_t end() { return nullptr; }

private:
  Handle Self;
};

#endif // DIFFERENTIAL_GENERATOR_H
