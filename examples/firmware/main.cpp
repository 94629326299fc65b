// Firmware with no heap: five jobs take turns in a pool of three.
//
//   supervise()         a static slot, as it initialises a static variable
//     writeLine()       inside that frame, in a slot of the driver's bound
//   job()               the pool's storage
//     writeLine()       inside that frame

#include "board.h"
#include "console.h"
#include "pool.h"
#include "timer.h"

[[gnu::section(".bss.frames")]] static constinit TaskPool<3, 192> Pool;

static Task job(Console &Out, unsigned Id) {
  co_await Out.writeLine("job % starts", Id);
  co_await Sleep(10 * Id);
  co_await Out.writeLine("job % ends", Id);
}

static Task supervise(Console &Out) {
  for (unsigned Id = 1; Id <= 5; ++Id)
    while (!Pool.spawn([&] { return job(Out, Id); }))
      co_await Sleep(1);
  while (!Pool.isIdle())
    co_await Sleep(1);
  co_await Out.writeLine("done after % ticks", now());
  co_await Out.writeLine("frames take % bytes of RAM", frameBytes());
}

static Task Supervisor = supervise(openSerialPort());

void runFirmware() {
  Supervisor.start();
  startTimer();
  while (Supervisor.isRunning())
    waitForInterrupt();
}
