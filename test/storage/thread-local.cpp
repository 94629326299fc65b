// Each thread has its own slot for a call that initialises a thread_local.
// RUN: %run-levels %s -pthread -fplugin-arg-must_elide-strict

// Under `check`, a coroutine must not outlive its thread.
// RUN: %elide -O2 -pthread -fplugin-arg-must_elide-check %s -o %t && %t
// RUN: not --crash %t leak 2>&1 | FileCheck %s

#include "tasks.h"

#include <pthread.h>
#include <utility>

static Generator<Always> countFrom(int N) {
  for (;; ++N)
    co_yield N;
}

// CHECK: thread-local.cpp:[[#@LINE+1]]:41: must-elide: {{.*}} ends before
thread_local Generator<Always> Global = countFrom(100);
Generator<Always> Leaked;

static int next() {
  thread_local Generator<Always> Local = countFrom(0);
  return *Local.begin() + *Global.begin();
}

static void *onThread(void *Leaks) {
  EXPECT(next() == 100);
  EXPECT(next() == 102);
  if (Leaks)
    Leaked = std::move(Global);
  return nullptr;
}

int main(int, char **Arguments) {
  EXPECT(next() == 100);
  pthread_t Thread;
  EXPECT(pthread_create(&Thread, nullptr, onThread, Arguments[1]) == 0);
  pthread_join(Thread, nullptr);
  EXPECT(next() == 102 && Allocations == 0);
}
