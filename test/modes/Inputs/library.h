// What library.cpp offers to client.cpp.

#ifndef MUST_ELIDE_TEST_MODES_LIBRARY_H
#define MUST_ELIDE_TEST_MODES_LIBRARY_H

#include "tasks.h"

/// Both units elide this, each with a frame layout of its own.
inline Task<Always> inBothUnits(int Value) { co_return Value + 1; }

Task<Never> neverInLibrary(int Value);
int elidesInLibrary(int Value);

#endif // MUST_ELIDE_TEST_MODES_LIBRARY_H
