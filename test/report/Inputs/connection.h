// Included by two units, which both record the call in disconnect().

#ifndef MUST_ELIDE_TEST_CONNECTION_H
#define MUST_ELIDE_TEST_CONNECTION_H

#include "tasks.h"

inline Task<Never> flush() { co_return 1; }
inline Task<Always> disconnect() { co_return co_await flush(); }

#endif // MUST_ELIDE_TEST_CONNECTION_H
