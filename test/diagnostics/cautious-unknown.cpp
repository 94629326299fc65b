// What the analysis cannot follow is silent, and under `cautious` an escape.
// RUN: %elide -Werror -c %s -o %t.o
// RUN: %verify %s -fplugin-arg-must_elide-cautious

#include "Inputs/unowned.h"

#include <functional>
#include <memory>
#include <new>
#include <utility>
#include <vector>

using T = Task<Always>;
T leaf() { co_return 1; }

void elsewhere(T);
void peek(T &);
void schedule(std::coroutine_handle<>);
T *Current;

void outOfSight(void (*Pointer)(T), std::function<void(T)> &Erased) {
  // expected-warning@+2 {{not proved to end before its frame does; wrap the call in MUST_ELIDE if it does}}
  // expected-note@+1 {{passed here to 'elsewhere', whose body cannot be seen}}
  elsewhere(leaf());
  elsewhere(MUST_ELIDE(leaf()));
  Pointer(leaf());              // expected-warning {{-escape]}}
  Erased(leaf());               // expected-warning {{-escape]}}
  std::invoke(Pointer, leaf()); // expected-warning {{-escape]}}
  T Lent = leaf();              // expected-warning {{-escape]}}
  peek(Lent);
  T Published = leaf(); // expected-warning {{-escape]}}
  Current = &Published;
  T Scheduled = leaf();
  schedule(Scheduled.Handle);
}

struct Registered {
  Registered() { Current = &Task; }
  T Task;
};

void neverDestroyed(bool Flag) {
  T Released = leaf(); // expected-warning {{-escape]}}
  schedule(std::exchange(Released.Handle, {}));
  T Dropped = leaf(); // expected-warning {{-escape]}}
  Dropped.Handle = nullptr;
  T Sometimes = leaf(); // expected-warning {{-escape]}}
  auto Handle = std::exchange(Sometimes.Handle, {});
  if (Flag)
    Handle.destroy();
  T Swapped = leaf(); // expected-warning {{-escape]}}
  std::coroutine_handle<T::promise_type> Loose;
  std::swap(Loose, Swapped.Handle);
  alignas(T) char Buffer[sizeof(T)];
  new (Buffer) T(leaf());                // expected-warning {{-escape]}}
  std::make_unique<T>(leaf()).release(); // expected-warning {{-escape]}}
  Registered Known;
  Known.Task = leaf(); // expected-warning {{-escape]}}
}

Bare bare() { co_return 1; }

struct Detaching {
  using promise_type = TaskPromise<Detaching, Always>;
  ~Detaching() {
    if (Handle.done())
      Handle.destroy();
  }
  std::coroutine_handle<promise_type> Handle;
};
Detaching detaching() { co_return 1; }

Detached<Always> parks() { co_await std::suspend_always(); }
static Detached<Always> forwards() { return parks(); }

void unowned(bool Flag) {
  schedule(bare().Handle); // expected-warning {{-escape]}}
  detaching();             // expected-warning {{-escape]}}
  parks();                 // expected-warning {{-escape]}}
  forwards();              // expected-warning {{-escape]}}
  Bare Early = bare();     // expected-warning {{-escape]}}
  if (Flag)
    return;
  Early.Handle.destroy();
}

AwaitedTask<Always> child() { co_return 1; }
T awaited() { co_return co_await child(); }
