// A fused parent has the frame that it would have without fusion.
// RUN: %run-levels %s -pthread

#include "tasks.h"

#include <pthread.h>

using T = Task<Always>;
static void (*volatile Touch)(void *) = [](void *) {};

static T one() { co_return 1; }

// Its buffer lives across an await, and would fit on no stack.
static Task<Never> holdsBuffer() {
  char Buffer[32 << 20];
  Buffer[1] = 7;
  Touch(Buffer);
  co_return Buffer[co_await one()];
}

// The awaiter sees a parent that is suspended, with its promise up to date.
struct Inspects : T::Awaiter {
  std::coroutine_handle<>
  await_suspend(std::coroutine_handle<T::promise_type> Parent) const {
    EXPECT(!Parent.done());
    Child.promise().Value = Parent.promise().Value++;
    return T::Awaiter::await_suspend(Parent);
  }
  int await_resume() const {
    auto Parent =
        decltype(Child)::from_address(Child.promise().Continuation.address());
    return Parent.promise().Value;
  }
};
static T counts() {
  T First = one(), Second = one();
  const int Before = co_await Inspects{{First.Handle}};
  co_return 10 * Before + co_await Inspects{{Second.Handle}};
}

// Each level needs its scratch only before it awaits the next.
template <int Level> [[gnu::noinline]] static T layer() {
  {
    char Scratch[48 << 10];
    Touch(Scratch);
  }
  if constexpr (Level == 0)
    co_return 0;
  else
    co_return 1 + co_await layer<Level - 1>();
}

// Nested frames take none of the stack of the ramp that starts their parent.
static T wide() {
  char Buffer[256 << 10];
  Touch(Buffer);
  co_await one();
  Touch(Buffer);
  co_return 1;
}
static Task<Never> startsWide() { co_return co_await wide(); }

static void *onSmallStack(void *) {
  EXPECT(holdsBuffer().run() == 7);
  EXPECT(counts().run() == 12);
  EXPECT(startsWide().run() == 1);
#ifdef __OPTIMIZE__
  // Without optimisation every local is in a frame, and these are on the stack.
  EXPECT(layer<3>().run() == 3);
#endif
  return nullptr;
}

int main() {
  pthread_attr_t Small;
  pthread_attr_init(&Small);
  pthread_attr_setstacksize(&Small, 128 << 10);
  pthread_attr_setguardsize(&Small, 64 << 20);
  pthread_t Thread;
  EXPECT(pthread_create(&Thread, &Small, onSmallStack, nullptr) == 0);
  pthread_join(Thread, nullptr);
}
