// Return types that do not destroy their coroutines.

#ifndef MUST_ELIDE_TEST_UNOWNED_H
#define MUST_ELIDE_TEST_UNOWNED_H

#include "tasks.h"

struct Bare {
  using promise_type = TaskPromise<Bare, Always>;
  std::coroutine_handle<promise_type> Handle;
};

/// Starts at once, and destroys itself when it ends.
template <typename Policy> struct Detached {
  struct promise_type : CountedFrame, Policy {
    Detached get_return_object() { return {}; }
    std::suspend_never initial_suspend() { return {}; }
    std::suspend_never final_suspend() noexcept { return {}; }
    void return_void() {}
    void unhandled_exception() {}
  };
};

#endif // MUST_ELIDE_TEST_UNOWNED_H
