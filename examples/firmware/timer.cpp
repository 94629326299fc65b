#include "timer.h"
#include "board.h"

static unsigned Ticks;
/// The first to be due comes first.
static Sleep *Sleepers;

void startTimer() {
  constexpr uintptr_t Control = 0xE000E010, Reload = 0xE000E014;
  constexpr uint32_t Enable = 1, Interrupt = 2, ProcessorClock = 4;
  deviceRegister(Reload) = ClockHertz / 1000 - 1;
  deviceRegister(Control) = Enable | Interrupt | ProcessorClock;
}

unsigned now() { return Ticks; }

void Sleep::await_suspend(std::coroutine_handle<> Self) {
  Sleep **Place = &Sleepers;
  while (*Place && (*Place)->Due <= Due)
    Place = &(*Place)->Next;
  Sleeper = Self;
  Next = *Place;
  *Place = this;
}

void onTick() {
  ++Ticks;
  while (Sleepers && Sleepers->Due <= Ticks) {
    Sleep *First = Sleepers;
    Sleepers = First->Next;
    First->Sleeper.resume();
  }
}
