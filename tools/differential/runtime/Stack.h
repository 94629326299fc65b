// The most machine stack that one resumption has taken.
//
// Each run loop measures from its own call of resume(), so the frames that a
// plain function holds on its stack do not count.

#ifndef DIFFERENTIAL_STACK_H
#define DIFFERENTIAL_STACK_H

#include <coroutine>
#include <cstdint>
#include <utility>

inline std::uintptr_t StackBase, StackPeak;

[[gnu::noinline]] inline void sampleStack() noexcept {
  auto Here = reinterpret_cast<std::uintptr_t>(__builtin_frame_address(0));
  if (StackBase - Here > StackPeak)
    StackPeak = StackBase - Here;
}

[[gnu::noinline]] inline void resumeMeasured(std::coroutine_handle<> Waiting) {
  struct Restore {
    std::uintptr_t Outer;
    ~Restore() { StackBase = Outer; }
  };
  auto Here = reinterpret_cast<std::uintptr_t>(__builtin_frame_address(0));
  Restore Guard{std::exchange(StackBase, Here)};
  Waiting.resume();
}

#endif // DIFFERENTIAL_STACK_H
