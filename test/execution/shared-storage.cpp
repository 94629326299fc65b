// A frame grows with the depth of its awaits, and not with their number.
// RUN: %run-levels %s

#include "tasks.h"

size_t RootBytes = 0;
struct Measured : Never {};
using Root = Task<Measured>;
template <> struct TaskPromise<Root, Measured> : Measured {
  static void *operator new(size_t Bytes) {
    RootBytes = Bytes;
    return malloc(Bytes);
  }
  static void operator delete(void *Frame) { free(Frame); }
  Root get_return_object();
  std::suspend_always initial_suspend() { return {}; }
  std::suspend_always final_suspend() noexcept { return {}; }
  void return_value(int Result) { Value = Result; }
  void unhandled_exception() {}
  int result() const { return Value; }
  int Value = 0;
};
Root TaskPromise<Root, Measured>::get_return_object() {
  return Root(std::coroutine_handle<TaskPromise>::from_promise(*this));
}

// The leaves might suspend, so that fusion cannot remove the frames.
struct MaybeSuspend : std::suspend_always {
  bool await_ready() const { return opaque(1); }
};

template <int Depth> AwaitedTask<> tree() {
  if constexpr (Depth == 0) {
    co_await MaybeSuspend();
    co_return 1;
  } else {
    const int Left = co_await tree<Depth - 1>();
    co_return Left + co_await tree<Depth - 1>();
  }
}
Root deep() { co_return co_await tree<12>(); }

Task<Always> kilobyte() {
  volatile char Buffer[1024] = {};
  co_await MaybeSuspend();
  co_return Buffer[opaque(0)];
}
Root blocks() {
  if (opaque(1))
    co_await kilobyte();
  else
    co_await kilobyte();
  for (int I = opaque(2); I; --I)
    co_await kilobyte();
  co_return 0;
}

int main() {
  EXPECT(deep().run() == 4096 && RootBytes <= 2560);
  EXPECT(blocks().run() == 0 && RootBytes < 2048);
  EXPECT(Allocations == 0);
}
