// The most machine stack that one resumption has taken.
//
// Each run loop measures from its own call of resume(), so the frames that a
// plain function holds on its stack do not count. Every task takes a sample as
// it starts.

#ifndef DIFFERENTIAL_STACK_H
#define DIFFERENTIAL_STACK_H

#include "Loop.h"

/// Runs of tasks are spread over these, so that a deep one hides few others.
inline unsigned StackPeaks[64];

struct StackMeasure {
  std::uintptr_t Base;
  unsigned *Peak;
};
inline StackMeasure Measure;

[[gnu::noinline]] inline void sampleStack() noexcept {
  // After a cancellation, a run may resume a task that another has sampled.
  if (ResumptionsLeft < 0)
    return;
  auto Here = reinterpret_cast<std::uintptr_t>(__builtin_frame_address(0));
  if (Measure.Base - Here > *Measure.Peak)
    *Measure.Peak = Measure.Base - Here;
}

/// Run is the trace when the task was started, which every build agrees on.
[[gnu::noinline]] inline void resumeMeasured(AnyHandle Waiting,
                                             std::uint64_t Run) {
  struct Restore {
    StackMeasure Outer;
    ~Restore() { Measure = Outer; }
  };
  auto Here = reinterpret_cast<std::uintptr_t>(__builtin_frame_address(0));
  Restore Guard{std::exchange(Measure, {Here, &StackPeaks[Run >> 58]})};
  Waiting.resume();
}

#endif // DIFFERENTIAL_STACK_H
