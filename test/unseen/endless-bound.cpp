// A frame that holds a slot as large as its own bound fits no bound, and the
// error does not ask for a larger one.

// RUN: not %elide -O0 -c %s -o %t.o 2>&1 | FileCheck %s --implicit-check-not=error:
// RUN: not %elide -O2 -c %s -o %t.o 2>&1 | FileCheck %s --implicit-check-not=error:
// RUN: %elide -c %s -o %t.o -DMENDED -Werror

#include "jobs.h"

struct Reader {
  MUST_ELIDE_FRAME(512) virtual Job read() = 0;
};
struct Writer {
  MUST_ELIDE_FRAME(512) virtual Job write() = 0;
};
struct Sensor {
  MUST_ELIDE_FRAME(512) virtual Job sample() = 0;
};

struct Decorator : Reader, Writer {
  Job read() override;
  Job write() override;
  Job retry();

  Reader *Inner;
  Sensor *Source;
  must_elide_storage<512> Storage;
};

#ifdef MENDED
Job Decorator::read() {
  co_return co_await MUST_ELIDE_IN(Storage, Inner->read());
}
#else
// clang-format off
// CHECK-DAG: :[[@LINE+3]]:16: error: the frame of 'Decorator::read' can never fit its bound of 512 bytes: it holds the slot of a call to 'Reader::read'
// CHECK-DAG: :[[@LINE+1]]:{{[0-9]+}}: note: the call is here
Job Decorator::retry() { co_return co_await Inner->read(); }
Job Decorator::read() { co_return co_await retry(); }

// Another bound can be raised.
// CHECK-DAG: :[[@LINE+1]]:16: error: the frame of 'Decorator::write' needs {{[0-9]+}} bytes
Job Decorator::write() { co_return co_await Source->sample(); }
// clang-format on
#endif
