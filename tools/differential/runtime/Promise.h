// The parts from which promise types are put together.

#ifndef DIFFERENTIAL_PROMISE_H
#define DIFFERENTIAL_PROMISE_H

#include "Sites.h"

#include <exception>
#include <must_elide.hpp>

using enum std::coro_elision;

struct NoPolicy {};

template <std::coro_elision Answer> struct FixedPolicy {
  static constexpr std::coro_elision must_elide() { return Answer; }
};

/// The third argument decides. Where it is `may` or not constant, Fallback
/// does.
template <std::coro_elision Fallback> struct ArgumentPolicy {
  static constexpr std::coro_elision must_elide(const Site &, const unsigned &,
                                                std::coro_elision Choice,
                                                const auto &...) {
    return Choice;
  }
  static constexpr std::coro_elision must_elide() { return Fallback; }
};

/// Adds an await_transform that changes nothing.
template <class Base> struct Transforming : Base {
  template <class Type> Type &&await_transform(Type &&Awaited) {
    return static_cast<Type &&>(Awaited);
  }
};

/// For programs that throw nothing.
struct NoErrors {
  void unhandled_exception() { __builtin_trap(); }
  void check() const {}
};

struct StoredErrors {
  std::exception_ptr Error;
  void unhandled_exception() { Error = std::current_exception(); }
  void check() const {
    if (Error)
      std::rethrow_exception(Error);
  }
};

struct SwallowedErrors {
  void unhandled_exception() { note(4); }
  void check() const {}
};

/// Takes hold of the exception, and lets go before the handler ends.
struct LoggedErrors {
  [[gnu::noinline]] static void log(const std::exception_ptr &Error) noexcept {
    note(Error != nullptr);
  }
  void unhandled_exception() { log(std::current_exception()); }
  void check() const {}
};

/// The exception leaves the resume function. It reaches whoever called
/// resume(), and no handler of a parent that transferred here.
struct EscapingErrors {
  void unhandled_exception() { throw; }
  void check() const {}
};

#endif // DIFFERENTIAL_PROMISE_H
