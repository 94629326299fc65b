// A child may destroy its parent. Nothing reads the parent's frame then, and a
// coroutine that has taken its place is not mistaken for it.
// RUN: %run-levels %s

#include "tasks.h"

#include <sys/mman.h>

/// Each frame has the same page, which cannot be read while it is free.
struct OnPage {
  struct promise_type : Never {
    static void *operator new(size_t) {
      mprotect(Page, PageBytes, PROT_READ | PROT_WRITE);
      return Page;
    }
    static void operator delete(void *) {
      mprotect(Page, PageBytes, PROT_NONE);
    }
    OnPage get_return_object() {
      return {std::coroutine_handle<promise_type>::from_promise(*this)};
    }
    std::suspend_always initial_suspend() noexcept { return {}; }
    std::suspend_always final_suspend() noexcept { return {}; }
    void return_void() {}
    void unhandled_exception() {}
  };
  static constexpr size_t PageBytes = 1 << 16;
  static inline void *Page =
      mmap(nullptr, PageBytes, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  std::coroutine_handle<> Self;
};

static std::coroutine_handle<> Parent;
static int Trace;

static OnPage successor() {
  Trace = 2;
  co_return;
}

struct ReplaceParent : std::suspend_always {
  std::coroutine_handle<> await_suspend(std::coroutine_handle<>) const {
    const bool Replaces = Replace;
    Parent.destroy();
    return Replaces ? successor().Self : std::noop_coroutine();
  }
  bool Replace;
};

static Task<Always> child(bool Replace) {
  Trace = 1;
  co_await ReplaceParent{{}, Replace};
  co_return 0;
}

static OnPage parent(bool Replace) {
  co_await child(Replace);
  Trace = 3;
}

int main() {
  for (int Replace = 0; Replace != 2; ++Replace) {
    Parent = parent(opaque(Replace)).Self;
    Parent.resume();
    EXPECT(Trace == 1 + Replace);
  }
}
