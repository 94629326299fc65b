// What service.cpp offers to units that cannot see it.

#ifndef MUST_ELIDE_TEST_SERVICE_H
#define MUST_ELIDE_TEST_SERVICE_H

#include "jobs.h"

/// Parks, and gives Key + 1. Throws a negative key.
Job load(int Key);
/// Awaits load through a slot, and doubles its result.
Job loadTwice(int Key);
/// A plain function that returns load(Key), or load(0) for a negative key.
Job loadOrFirst(int Key);

struct Handler {
  virtual ~Handler() = default;
  virtual Job handle(int Request) = 0;
};

/// Each adds to what load gives: nothing, 10 and 100.
Handler &firstBase();
Handler &secondBase();
Handler &virtualBase();

MUST_ELIDE_FRAME(256) Task<Always> sample(int Channel);

struct Driver {
  virtual ~Driver() = default;
  MUST_ELIDE_FRAME(512) virtual Task<Always> read(int Address) = 0;
};
/// Its Driver is a second base, and gives sample(Address) + 1.
Driver &flash();

#endif // MUST_ELIDE_TEST_SERVICE_H
