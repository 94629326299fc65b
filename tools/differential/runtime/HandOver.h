// The protocols by which a parent enters its child, and the child hands back.

#ifndef DIFFERENTIAL_HANDOVER_H
#define DIFFERENTIAL_HANDOVER_H

#include "Waiters.h"

#include <exception>
#include <type_traits>

/// What the parent's await_suspend does.
enum class Entry : std::uint8_t {
  Transfer, ///< Returns the child.
  Eager,    ///< Only leaves its handle, since the call has started the child.
  Inline,   ///< Resumes the child, which always resumes the parent.
  Checked,  ///< Resumes the child, and suspends unless that is done.
  Polled,   ///< Likewise, but the loop and not the child resumes the parent.
  Flagged,  ///< Resumes the child; the second to reach a flag goes on.
  Raced,    ///< Likewise, with an atomic flag.
};

/// How a child passes control to a parent that has suspended.
enum class Exit : std::uint8_t { Transfer, Resume };

/// What unhandled_exception does.
enum class Errors : std::uint8_t { Trap, Store, Rethrow };

struct Protocol {
  Entry In;
  Exit Out;
  Errors Thrown;
  /// Whether a child that is done may be entered again, to no effect.
  bool Repeatable;
};

template <Errors Thrown> struct ErrorState {
  void unhandled_exception() noexcept(Thrown == Errors::Trap) {
    if constexpr (Thrown == Errors::Rethrow)
      throw;
    __builtin_trap();
  }
  void rethrow() const noexcept {}
};

template <> struct ErrorState<Errors::Store> {
  void unhandled_exception() noexcept { Error = std::current_exception(); }
  void rethrow() const {
    if (Error)
      std::rethrow_exception(Error);
  }

  std::exception_ptr Error;
};

/// The part of a promise that the protocol needs.
template <Protocol P> struct ChildState : ErrorState<P.Thrown> {
  static constexpr bool HasFlag = P.In >= Entry::Flagged;

  /// Returns whether the other side has been here already.
  bool arrive() noexcept {
    if constexpr (P.In == Entry::Raced)
      return __atomic_exchange_n(&Arrived, true, __ATOMIC_ACQ_REL);
    return std::exchange(Arrived, true);
  }

  struct Start : std::suspend_always {
    bool await_ready() const noexcept { return P.In == Entry::Eager; }
  };

  struct HandBack : std::suspend_always {
    template <class Promise>
    auto await_suspend(std::coroutine_handle<Promise> Self) noexcept {
      ChildState &Child = Self.promise();
      bool IsAwaited = !HasFlag || Child.arrive();
      if constexpr (P.Out == Exit::Transfer)
        return IsAwaited ? Child.Parent : std::noop_coroutine();
      else if (IsAwaited && Child.Parent)
        Child.Parent.resume();
    }
  };

  Start initial_suspend() noexcept { return {}; }
  HandBack final_suspend() noexcept { return {}; }

  std::coroutine_handle<> Parent = P.Out == Exit::Transfer
                                       ? std::noop_coroutine()
                                       : std::coroutine_handle<>();
  bool Arrived = false;
};

/// An awaiter of a child, less its await_resume.
template <Protocol P, class Promise> struct Enter {
  struct Nothing {};

  bool await_ready() const noexcept {
    return (P.Repeatable || P.In == Entry::Eager) && Child.done();
  }

  auto await_suspend(std::coroutine_handle<> Parent) {
    ChildState<P> &State = Child.promise();
    if constexpr (P.In == Entry::Checked || P.In == Entry::Polled) {
      Child.resume();
      if (Child.done())
        return false;
      if constexpr (P.In == Entry::Polled) {
        Queued.After = Child;
        Queued.join(Parent);
      } else {
        State.Parent = Parent;
      }
      return true;
    } else {
      State.Parent = Parent;
      if constexpr (P.In == Entry::Transfer) {
        return Child;
      } else if constexpr (P.In == Entry::Inline) {
        Child.resume();
      } else if constexpr (P.In != Entry::Eager) {
        State.Arrived = false;
        Child.resume();
        return !State.arrive();
      }
    }
  }

  std::coroutine_handle<Promise> Child;
  std::conditional_t<P.In == Entry::Polled, Waiter, Nothing> Queued = {};
};

#endif // DIFFERENTIAL_HANDOVER_H
