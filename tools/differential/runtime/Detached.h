// A coroutine that starts at once and destroys itself when it ends.

#ifndef DIFFERENTIAL_DETACHED_H
#define DIFFERENTIAL_DETACHED_H

#include "Loop.h"
#include "Promise.h"

/// Declared just before a detached call. Destroys that coroutine at the end of
/// the block if it is still alive, so that it never outlives an elided frame.
struct Keeper {
  static inline Keeper *Latest;
  AnyHandle Alive;

  Keeper() { Latest = this; }
  ~Keeper() {
    if (Alive)
      Alive.destroy();
  }
};

/// Unless Kept, nothing holds its handle, so it must end before its call does.
template <class Policy, class Errors, bool Wide, bool Kept> struct Detached {
  struct promise_type : Counted<Wide>, Policy, Errors {
    Keeper *KeptBy = Keeper::Latest;

    using Counted<Wide>::Counted;
    ~promise_type() { KeptBy->Alive = {}; }
    Detached get_return_object() {
      if constexpr (Kept)
        KeptBy->Alive =
            std::coroutine_handle<promise_type>::from_promise(*this);
      return {};
    }
    std::suspend_never initial_suspend() noexcept { return {}; }
    std::suspend_never final_suspend() noexcept { return {}; }
    void return_value(unsigned Result) { note(Result); }
  };
};

#endif // DIFFERENTIAL_DETACHED_H
