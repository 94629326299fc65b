// Every form of direct call is elided.
// RUN: %run-levels %s

#include "tasks.h"

using T = Task<Always>;

T later(int N);
[[gnu::noinline]] T outOfLine() { co_return 1; }
template <typename U> T generic(U N) { co_return N; }
T operator""_task(unsigned long long N) { co_return static_cast<int>(N); }
T withDefault(T Child = later(5)) { co_return co_await Child; }

struct Padding {
  virtual ~Padding() = default;
  long Unused = 0;
};
struct Base {
  virtual T named() { co_return 0; }
  virtual T operator()() { co_return 0; }
};
struct Derived final : Padding, Base {
  T named() override { co_return Value; }
  T operator()() override { co_return Value + 1; }
  T member() && { co_return Value; }
  static T shared() { co_return 2; }
  operator T() const { co_return Value; }
  friend T operator-(const Derived &Self) { co_return -Self.Value; }
  int Value = 7;
};

struct Initialized {
  Initialized() : First(later(1).run()) {}
  int First;
  int Second = later(2).run();
};
const int Global = later(3).run();

int main() {
  Derived D;
  auto Lambda = [&](auto N) -> T { co_return D.Value + N; };
  EXPECT(later(1).run() + outOfLine().run() + generic('\2').run() == 4);
  EXPECT((6_task).run() + withDefault().run() + Lambda(1).run() == 19);
  EXPECT(D.named().run() + D().run() + (&D)->shared().run() == 17);
  EXPECT(static_cast<Base &>(D).named().run() == 7);
  EXPECT(D.Base::named().run() == 0);
  EXPECT(Derived().member().run() + T(D).run() + (-D).run() == 7);
  EXPECT(Initialized().First + Initialized().Second + Global == 6);
  EXPECT(Allocations == 0);
}

T later(int N) { co_return N; }
