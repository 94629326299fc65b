// The timer interrupt is the scheduler: it resumes the tasks that are due. So
// once it is started all tasks run in its handler, one at a time.

#ifndef FIRMWARE_TIMER_H
#define FIRMWARE_TIMER_H

#include "coroutine.h"

/// Starts an interrupt each millisecond.
void startTimer();
void onTick();

/// Ticks since the timer started.
unsigned now();

/// `co_await Sleep(N)` goes on N ticks later. The list of sleepers runs through
/// their frames.
class Sleep : public std::suspend_always {
public:
  explicit Sleep(unsigned Ticks) : Due(now() + Ticks) {}
  void await_suspend(std::coroutine_handle<> Self);

private:
  friend void onTick();
  unsigned Due;
  std::coroutine_handle<> Sleeper;
  Sleep *Next = nullptr;
};

#endif // FIRMWARE_TIMER_H
