// Coroutines that ask which thread they are on, and plain functions that run
// them.

#ifndef MUST_ELIDE_TEST_SOUNDNESS_QUESTIONS_H
#define MUST_ELIDE_TEST_SOUNDNESS_QUESTIONS_H

#include "tasks.h"

#include <errno.h>
#include <pthread.h>
#include <stdint.h>

inline thread_local int Local;

[[gnu::noinline]] inline int *addressOfLocal() { return &Local; }

template <int Kind> inline uintptr_t ask() {
  if constexpr (Kind == 0)
    return reinterpret_cast<uintptr_t>(&Local);
  else if constexpr (Kind == 1)
    return reinterpret_cast<uintptr_t>(&errno);
  else if constexpr (Kind == 2)
    return reinterpret_cast<uintptr_t>(addressOfLocal());
  else
    return pthread_self();
}

/// Its code is inlined only after the split.
struct AskWhileSuspended : std::suspend_always {
  bool await_suspend(std::coroutine_handle<>) const noexcept {
    *Answer = ask<0>();
    return false;
  }
  uintptr_t *Answer;
};

template <int Kind> inline Generator<Always> answer(uintptr_t &Answer) {
  if constexpr (Kind == 0)
    co_await AskWhileSuspended{{}, &Answer};
  else
    Answer = ask<Kind>();
}

template <int Kind> uintptr_t askByCoroutine() {
  uintptr_t Answer = 0;
  answer<Kind>(Answer).begin();
  return Answer;
}

#ifdef IN_OTHER_UNIT
extern template uintptr_t askByCoroutine<0>();
extern template uintptr_t askByCoroutine<1>();
extern template uintptr_t askByCoroutine<2>();
extern template uintptr_t askByCoroutine<3>();
#endif

#endif // MUST_ELIDE_TEST_SOUNDNESS_QUESTIONS_H
