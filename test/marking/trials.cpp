// Looking for a policy, and trying one, leaves the program's classes alone.
// RUN: %elide -Werror -g -S -emit-llvm %s -o %t.ll && FileCheck %s < %t.ll
// RUN: %run-levels %s

#include "tasks.h"

struct Session;
template <typename T> struct Entry {
  T Value;
};

struct Converts : Always {
  using Always::must_elide;
  static constexpr std::coro_elision must_elide(int, std::coro_elision Choice) {
    return Choice;
  }
};

// The conversion makes Clang instantiate each Entry: one fails, and one would
// let it promise that the reference is dereferenceable(64).
// CHECK: define {{.*}}serveBroken{{.*}} nonnull align 1 %
// CHECK: define {{.*}}serveWhole{{.*}} nonnull align 1 %
Task<Converts> serveBroken(int, Entry<Session> &) { co_return 1; }
Task<Converts> serveWhole(int, Entry<char[64]> &) { co_return 1; }

// The program never needs this promise type, and it cannot be instantiated.
template <typename T> struct Promise {
  T Value;
};
struct Foreign {
  using promise_type = Promise<Session>;
};
static Foreign (*volatile Elsewhere)(Promise<Session> *) =
    [](Promise<Session> *) { return Foreign(); };

int main() {
  alignas(8) static char Storage[64];
  auto &Broken = *reinterpret_cast<Entry<Session> *>(Storage);
  auto &Whole = *reinterpret_cast<Entry<char[64]> *>(Storage);
  EXPECT_ALLOCATIONS(0, ::serveBroken(1, Broken).run(),
                     ::serveBroken(1, Broken).run());
  EXPECT_ALLOCATIONS(0, ::serveWhole(1, Whole).run());
  Elsewhere(nullptr);
}
