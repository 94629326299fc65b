// A parent that is resumed from inside its own call of resume() is on the stack
// once for each round, so it takes no locals from its children.
// RUN: %elide -O2 -fno-exceptions %s -o %t -Rpass-missed=must-elide-fuse 2>&1 \
// RUN:   | FileCheck %s
// RUN: %t

#include "jobs.h"

struct Chained;
struct ChainedPromise : TaskPromise<Task<NoPolicy>, NoPolicy> {
  struct Finish : std::suspend_always {
    static void
    await_suspend(std::coroutine_handle<ChainedPromise> Self) noexcept {
      Self.promise().Continuation.resume();
    }
  };
  Chained get_return_object();
  static Finish final_suspend() noexcept { return {}; }
};
struct MUST_ELIDE_AWAITED Chained : UniqueCoroutine<ChainedPromise> {
  using promise_type = ChainedPromise;
  using UniqueCoroutine::UniqueCoroutine;

  static bool await_ready() { return false; }
  void await_suspend(std::coroutine_handle<> Parent) const noexcept {
    Handle.promise().Continuation = Parent;
    Handle.resume();
  }
  int await_resume() const { return Handle.promise().Value; }
};
Chained ChainedPromise::get_return_object() {
  return Chained(std::coroutine_handle<ChainedPromise>::from_promise(*this));
}

static const char *Deepest = nullptr;

[[gnu::noinline]] static void use(const char *Bytes) {
  asm volatile("" : : "r"(Bytes) : "memory");
  Deepest = static_cast<const char *>(__builtin_frame_address(0));
}

static Job withLocal() {
  char Bytes[8] = {};
  use(Bytes);
  co_return 0;
}
static Chained plain(int N) { co_return N; }

static Chained loop(int Rounds) {
  int Sum = 0;
  for (int I = 0; I != Rounds; ++I) {
    // CHECK: :[[#@LINE+1]]:21: remark: {{.*}} too much machine stack
    Sum += co_await withLocal();
    Sum += co_await plain(I);
  }
  co_return Sum;
}

int main() {
  const Chained Root = loop(opaque(1000));
  Root.Handle.resume();
  EXPECT(Root.await_resume() == 999 * 500);
  EXPECT(static_cast<const char *>(__builtin_frame_address(0)) - Deepest <
         4096);
}
