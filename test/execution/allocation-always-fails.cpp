// The optimiser can see that a coroutine never gets a frame. It still builds.
// RUN: %run-levels %s -fplugin-arg-must_elide-verify

#include "tasks.h"

struct Starved {
  struct promise_type : Never {
    static void *operator new(size_t) noexcept { return nullptr; }
    static void operator delete(void *) {}
    static Starved get_return_object_on_allocation_failure() { return {false}; }
    Starved get_return_object() { return {true}; }
    std::suspend_always initial_suspend() noexcept { return {}; }
    std::suspend_never final_suspend() noexcept { return {}; }
    void return_void() {}
    void unhandled_exception() {}
  };
  bool HasStarted;
};

static Starved start() { co_return; }

int main() { EXPECT(!start().HasStarted); }
