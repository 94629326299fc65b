// Ways to take a task's result, other than awaiting or running it directly.

#ifndef DIFFERENTIAL_CONSUMERS_H
#define DIFFERENTIAL_CONSUMERS_H

#include "Task.h"

/// Awaits two lazy tasks. The first returns to the second and not to the
/// parent, or is rarely passed over.
template <class Derived> struct Relay : std::suspend_always {
  Derived::Handle First, Second;

  Relay(const Derived &One, const Derived &Two)
      : First(One.typed()), Second(Two.typed()) {}
  AnyHandle await_suspend(AnyHandle Parent) {
    First.promise().returnTo(Second);
    Second.promise().returnTo(Parent);
    return rarely() ? Second : First;
  }
  unsigned await_resume() const {
    return mix(First.promise().result(), Second.promise().result());
  }
};

/// Runs a task on a loop of its own, so that any expression can.
template <Driver Kind = Driver::Direct, class Derived>
unsigned runAlone(Derived Given) {
  Loop Runner;
  Derived Own = std::move(Given);
  return Own.template run<Kind>();
}

#endif // DIFFERENTIAL_CONSUMERS_H
