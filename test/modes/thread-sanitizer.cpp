// Nested frames move between threads, and reuse a slot, with no false race.
//
// REQUIRES: compiler-rt
// RUN: %run-levels %s -g -fsanitize=thread
// RUN: %elide -Werror -O2 -g -fsanitize=thread -fplugin-arg-must_elide-check %s -o %t && %t
// RUN: %run-levels %S/Inputs/frames.cpp -g -fsanitize=thread

#include "tasks.h"

#include <pthread.h>
#include <sched.h>

constexpr int Hops = 8;
static pthread_t Threads[Hops];
static int Started = 0;

/// Continues on a new thread, which may run before await_suspend has returned.
struct NewThread : std::suspend_always {
  static void *resume(void *Frame) {
    std::coroutine_handle<>::from_address(Frame).resume();
    return nullptr;
  }
  void await_suspend(std::coroutine_handle<> Suspended) const {
    pthread_t &Thread = Threads[Index];
    EXPECT(pthread_create(&Thread, nullptr, resume, Suspended.address()) == 0);
    __atomic_fetch_add(&Started, 1, __ATOMIC_RELEASE);
  }
  int Index;
};

static Task<Always> hop(int Index) {
  co_await NewThread{{}, Index};
  co_return Index;
}

static Task<Always> hopRepeatedly() {
  int Sum = 0;
  for (int Index = 0; Index < Hops; ++Index)
    Sum += co_await hop(Index);
  co_return Sum;
}

int main() {
  Task<Always> Root = hopRepeatedly();
  Root.Handle.resume();
  while (__atomic_load_n(&Started, __ATOMIC_ACQUIRE) < Hops)
    sched_yield();
  for (pthread_t Thread : Threads)
    pthread_join(Thread, nullptr);

  EXPECT(Root.Handle.promise().result() == 28);
  EXPECT(Allocations == 0);
}
