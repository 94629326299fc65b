// The vector table, and what runs from reset. There is no other run-time
// library: no malloc, and no global operator new.

#include "board.h"
#include "timer.h"

using Handler = void (*)();

// From board.ld.
extern "C" {
extern uint32_t DataImage[], DataStart[], DataEnd[], ZerosStart[], ZerosEnd[];
extern char FramesStart[], FramesEnd[];
extern Handler InitializersStart[], InitializersEnd[];
}

unsigned frameBytes() { return FramesEnd - FramesStart; }

void stop(bool Succeeded) {
  // Semihosting's SYS_EXIT, with "application exit" or "run-time error".
  const uint32_t Reason = Succeeded ? 0x20026 : 0x20023;
  for (;;)
    asm volatile("mov r1, %0; movs r0, #0x18; bkpt 0xab" : : "r"(Reason));
}

extern "C" void onReset() {
  for (uint32_t *From = DataImage, *To = DataStart; To != DataEnd;)
    *To++ = *From++;
  for (uint32_t *To = ZerosStart; To != ZerosEnd;)
    *To++ = 0;
  for (Handler *Next = InitializersStart; Next != InitializersEnd; ++Next)
    (*Next)();
  runFirmware();
  stop(true);
}

/// A trap ends here, such as that for storage reused under a live coroutine.
static void onFault() { stop(false); }

/// Exceptions 1 to 15. board.ld puts the first stack pointer before them.
[[gnu::used, gnu::section(".vectors")]] static const Handler Vectors[] = {
    onReset, onFault, onFault, onFault, onFault, onFault, nullptr, nullptr,
    nullptr, nullptr, onFault, onFault, nullptr, onFault, onTick};
