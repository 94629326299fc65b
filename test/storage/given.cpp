// MUST_ELIDE_IN puts a frame in storage that the program names.
// RUN: %run-levels %s -fplugin-arg-must_elide-strict
// RUN: %elide -O1 -g -Werror -fplugin-arg-must_elide-check \
// RUN:   -fplugin-arg-must_elide-cautious %s -o %t && %t

#include "tasks.h"

using T = Task<Never>;
using Storage = must_elide_storage<1024>;

static Storage Pool[4];

static Task<Always> step(int N) { co_return N; }
static T value(int N) { co_return co_await step(N); }
static T twice(int N) { co_return 2 * N; }
static T forwards(int N) { return N < 0 ? twice(-N) : value(N); }
static T around(T Inner) { co_return 1 + co_await Inner; }
static T wraps(int N) { return around(MUST_ELIDE(value(N))); }

static bool isIn(const Storage &Room, const T &Work) {
  const void *Frame = Work.Handle.address();
  return Frame >= &Room && Frame < &Room + 1;
}

/// The frame outlives this function, which so forwards nothing.
T spawn(int I) { return MUST_ELIDE_IN(Pool[I], value(I)); }

/// The frames are no parts of one another, so this is no recursion.
static T countDown(int N) {
  co_return N == 0 ? 0 : 1 + co_await MUST_ELIDE_IN(Pool[N], countDown(N - 1));
}

/// The storage is evaluated before a suspension, and the call made after it.
static T inOwnFrame() {
  Storage Local;
  T Child = MUST_ELIDE_IN(Local, value(co_await step(4)));
  co_return isIn(Local, Child) ? co_await Child : 0;
}

static T aligned() {
  alignas(256) volatile char Byte = 0;
  co_await step(0);
  auto Address = reinterpret_cast<size_t>(&Byte);
  asm volatile("" : "+r"(Address));
  co_return Address % 256 == 0;
}

struct Device {
  Storage Room;
  T Work = MUST_ELIDE_IN(Room, forwards(6));
};

template <int N>
static T inTemplate(T Work = MUST_ELIDE_IN(Pool[N], value(N))) {
  return Work;
}

struct ThrowsOnMove {
  ThrowsOnMove() = default;
  // NOLINTNEXTLINE(performance-noexcept-move-constructor)
  ThrowsOnMove(ThrowsOnMove &&) { throw 0; }
};
static T neverStarts(ThrowsOnMove) { co_return 0; }

/// Destroys itself as it ends.
struct Detached {
  struct promise_type : CountedFrame {
    Detached get_return_object() { return {}; }
    std::suspend_never initial_suspend() noexcept { return {}; }
    std::suspend_never final_suspend() noexcept { return {}; }
    void return_void() {}
    void unhandled_exception() {}
  };
};
static std::coroutine_handle<> Parked;
struct Park : std::suspend_always {
  void await_suspend(std::coroutine_handle<> Self) { Parked = Self; }
};
static Detached parks() { co_await Park(); }
static Detached runsThrough() { co_return; }

int main() {
  for (int Round = 0; Round != 2; ++Round) {
    T First = spawn(0), Second = spawn(1);
    EXPECT(isIn(Pool[0], First) && isIn(Pool[1], Second) && Second.run() == 1);
    MUST_ELIDE_IN(Pool[2], parks());
    Parked.resume();
    MUST_ELIDE_IN(Pool[2], runsThrough());
  }

  int Next = 0;
  EXPECT(isIn(Pool[0], MUST_ELIDE_IN(Pool[Next++], value(0))));
  EXPECT(Next == 1);
  EXPECT(MUST_ELIDE_IN(Pool[0], opaque(1) ? twice(4) : value(4)).run() == 8);
  EXPECT(MUST_ELIDE_IN(Pool[0], forwards(opaque(-2))).run() == 4);
  EXPECT(MUST_ELIDE_IN(Pool[0], wraps(2)).run() == 3);
  EXPECT(isIn(Pool[1], MUST_ELIDE_IN(Pool[1], MUST_ELIDE(value(0)))));
  EXPECT(MUST_ELIDE_IN(Pool[0], countDown(3)).run() == 3);
  EXPECT(MUST_ELIDE(inOwnFrame()).run() == 4);
  for (Storage &Room : Pool)
    EXPECT(MUST_ELIDE_IN(Room, aligned()).run());

  Device One, Other;
  EXPECT(isIn(One.Room, One.Work) && isIn(Other.Room, Other.Work));
  EXPECT(isIn(Pool[2], inTemplate<2>()) && isIn(Pool[3], inTemplate<3>()));

  try {
    MUST_ELIDE_IN(Pool[0], neverStarts({}));
  } catch (int) {
    Next = MUST_ELIDE_IN(Pool[0], value(9)).run();
  }
  EXPECT(Next == 9 && Allocations == 0 && Releases == 0);
}
