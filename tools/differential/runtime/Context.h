// A value in each promise, which children inherit and can reach upwards.

#ifndef DIFFERENTIAL_CONTEXT_H
#define DIFFERENTIAL_CONTEXT_H

#include "Loop.h"

struct Context {
  unsigned Value = 0;
  /// The coroutine that awaits this one, and its context if it has one.
  AnyHandle Parent;
  Context *Above = nullptr;

  unsigned &outer() { return Above ? Above->Value : Value; }

  /// Looks at each coroutine up the chain of awaits. All are suspended.
  unsigned ancestors() const {
    unsigned Sum = 0;
    for (const Context *Each = this; Each && Each->Parent; Each = Each->Above)
      Sum = mix(Sum,
                Each->Parent.done() + (Each->Above ? Each->Above->Value : 0));
    return Sum;
  }
};

/// The parameter of an await_suspend that reads the parent's promise.
struct ParentWithContext : AnyHandle {
  Context *Shared = nullptr;

  template <class Promise>
  ParentWithContext(std::coroutine_handle<Promise> Parent) : AnyHandle(Parent) {
    if constexpr (requires { Parent.promise().Shared.Value; })
      Shared = &Parent.promise().Shared;
  }

  /// Unless Linked, the address of the parent's promise is kept nowhere.
  template <bool Linked> void passOn(Context &Child) const {
    if (Shared)
      Child.Value += Shared->Value;
    if constexpr (Linked) {
      Child.Parent = *this;
      Child.Above = Shared;
    }
  }
};

/// A task yields these to reach its own promise, and does not suspend.
struct NewContext {
  unsigned Value;
};
struct OwnContext {};
struct OwnHandle {};

template <class Type> struct Ready : std::suspend_never {
  Type Result;
  Type await_resume() const { return Result; }
};

#endif // DIFFERENTIAL_CONTEXT_H
