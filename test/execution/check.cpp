// `check` names the call whose storage ends under a live coroutine.
// DEFINE: %{aborts} = not --crash %t
// DEFINE: %{expect} = 2>&1 | FileCheck %s --check-prefix
// DEFINE: %{all} = %{aborts} b %{expect} BLOCK && %{aborts} l %{expect} LOOP \
// DEFINE:   && %{aborts} e %{expect} THROW && %{aborts} f %{expect} FORWARD \
// DEFINE:   && %{aborts} c %{expect} CANCEL && %t t
// RUN: %elide -O0 -pthread -fplugin-arg-must_elide-check %s -o %t && %{all}
// RUN: %elide -O2 -pthread -fplugin-arg-must_elide-check %s -o %t && %{all}

#include "tasks.h"

#include <pthread.h>
#include <utility>

using T = Task<Always>;
T leaf() { co_return 1; }
T other() { co_return 2; }
T forwarder(bool Flag) { return Flag ? leaf() : other(); }

T Stashed;
void (*volatile Stash)(T) = [](T Task) { Stashed = std::move(Task); };

T cancelled() {
  // CANCEL: check.cpp:[[#@LINE+1]]:9: must-elide: {{.*}} 'leaf' ends
  Stash(leaf());
  co_await std::suspend_always();
  co_return 0;
}

void onAnotherThread() {
  Stash(leaf());
  pthread_t Thread;
  auto Destroy = [](void *) -> void * {
    Stashed = {};
    return nullptr;
  };
  EXPECT(pthread_create(&Thread, nullptr, Destroy, nullptr) == 0);
  pthread_join(Thread, nullptr);
}

int main(int, char **Arguments) {
  const char Case = Arguments[1][0];
  if (Case == 'b')
    // BLOCK: check.cpp:[[#@LINE+1]]:11: must-elide: {{.*}} 'leaf' ends before
    Stash(leaf());
  // LOOP: check.cpp:[[#@LINE+1]]:32: must-elide: {{.*}} 'leaf' is reused
  while (Case == 'l' && (Stash(leaf()), true)) {
  }
  try {
    if (Case == 'e') {
      // THROW: check.cpp:[[#@LINE+1]]:13: must-elide:
      Stash(leaf());
      throw 0;
    }
  } catch (int) {
    _Exit(0);
  }
  if (Case == 'f')
    // FORWARD: check.cpp:[[#@LINE+1]]:11: must-elide: {{.*}} 'forwarder' ends
    Stash(forwarder(opaque(0)));
  if (Case == 'c')
    cancelled().run();
  onAnotherThread();
}
