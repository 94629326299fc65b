// Arm's MPS2 board with a Cortex-M3 (AN385), as QEMU models it.

#ifndef FIRMWARE_BOARD_H
#define FIRMWARE_BOARD_H

#include <stdint.h>

inline constexpr uint32_t ClockHertz = 25'000'000;

inline volatile uint32_t &deviceRegister(uintptr_t Address) {
  // NOLINTNEXTLINE(performance-no-int-to-ptr)
  return *reinterpret_cast<volatile uint32_t *>(Address);
}

/// What runs after reset, once the static variables are initialised.
void runFirmware();

/// Sleeps until an interrupt has been handled.
inline void waitForInterrupt() { asm volatile("wfi" ::: "memory"); }

/// Tells the debugger or the emulator to stop.
[[noreturn]] void stop(bool Succeeded);

/// The bytes of RAM that board.ld sets aside for coroutine frames.
unsigned frameBytes();

#endif // FIRMWARE_BOARD_H
