// Static, thread-local and given storage hold their frames, and storage that is
// reused too early aborts.
// RUN: %elide -O0 -c %s -o %t.o
// RUN: %run-linked -static %t.o
// RUN: %elide -O2 -fPIC -c %s -o %t.o
// RUN: %run-linked %t.o
// RUN: %qemu %t.bfd reuse 2>&1 | FileCheck %s

#include "tasks.h"

#include <pthread.h>
#include <signal.h>

using Numbers = Generator<Always>;

static Numbers countFrom(long long Value) {
  for (;; ++Value)
    co_yield static_cast<int>(Value);
}

static int next(const Numbers &From) { return *From.begin(); }

static Numbers Global = countFrom(10);

static int nextOfThread() {
  thread_local Numbers Own = countFrom(20);
  return next(Own);
}

static void *countAfresh(void *) {
  EXPECT(nextOfThread() == 20);
  return nullptr;
}

struct Counter {
  char Padding = 0;
  must_elide_storage<256> Storage;
  Numbers Values = MUST_ELIDE_IN(Storage, countFrom(30));
};

int main(int Count, char **) {
  EXPECT(next(Global) == 10);
  EXPECT(next(Global) == 11);

  EXPECT(nextOfThread() == 20);
  pthread_t Thread;
  EXPECT(pthread_create(&Thread, nullptr, countAfresh, nullptr) == 0);
  pthread_join(Thread, nullptr);
  EXPECT(nextOfThread() == 21);

  Counter Member;
  EXPECT(next(Member.Values) == 30);
  if (Count == 1)
    Member.Values = {};
  else // qemu would write a core file.
    signal(SIGABRT, [](int) { _Exit(0); });
  // CHECK: storage.cpp:{{.*}} the call to 'countFrom' is reused before
  // CHECK-NEXT: storage.cpp:[[#@LINE+1]]:{{.*}} it is reused by this call
  Member.Values = MUST_ELIDE_IN(Member.Storage, countFrom(40));
  EXPECT(Count == 1 && next(Member.Values) == 40);
  EXPECT(Allocations == 0);
}
