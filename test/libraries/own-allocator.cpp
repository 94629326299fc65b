// `library=` leaves in use an allocator that the program chose. `recycle=NAME`
// does not. The type stands in for stdexec's task.
// DEFINE: %{with} = %elide -Werror %s -o %t -fplugin-arg-must_elide
// RUN: %{with}-library=stdexec -DCALLS=0 && %t
// RUN: %{with}-library=stdexec -DARGUMENT='std::allocator<int>' -DCALLS=0 && %t
// RUN: %{with}-library=stdexec -DARGUMENT=Arena -DCALLS=1 && %t
// RUN: %{with}-library=stdexec -DPARAMETER=Arena -DCALLS=1 && %t
// RUN: %{with}-library=stdexec -DARGUMENT=Arena -DCALLS=0 \
// RUN:   -fplugin-arg-must_elide-recycle=stdexec::task && %t

#include "tasks.h"

#include <memory>

#ifndef PARAMETER
#define PARAMETER void
#endif
#ifndef CALLS
#define CALLS 0
#endif

struct Arena {
  void *allocate(size_t);
};

template <typename Allocator> struct Allocates {
  static void *operator new(size_t Bytes) {
    return CountedFrame::operator new(Bytes);
  }
  template <typename Given>
  static void *operator new(size_t Bytes, std::allocator_arg_t, Given) {
    return operator new(Bytes);
  }
  static void operator delete(void *Frame) {
    CountedFrame::operator delete(Frame);
  }
};

namespace stdexec {
// NOLINTNEXTLINE(readability-identifier-naming)
struct task {
  struct promise_type : Allocates<PARAMETER> {
    task get_return_object() { return {}; }
    std::suspend_never initial_suspend() { return {}; }
    std::suspend_never final_suspend() noexcept { return {}; }
    void return_void() {}
    void unhandled_exception() { abort(); }
  };
};
} // namespace stdexec

struct Resumes : std::suspend_always {
  bool await_suspend(std::coroutine_handle<>) { return opaque(0); }
};

template <typename... Types> static stdexec::task work(Types...) {
  co_await Resumes();
}

int main() {
#ifdef ARGUMENT
  EXPECT_ALLOCATIONS(CALLS, work(std::allocator_arg, ARGUMENT()));
#else
  EXPECT_ALLOCATIONS(CALLS, work());
#endif
}
