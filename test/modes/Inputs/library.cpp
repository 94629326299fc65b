#include "library.h"

Task<Never> neverInLibrary(int Value) { co_return co_await inBothUnits(Value); }

Task<Always> exportedFromLibrary(int Value) {
  co_return co_await inBothUnits(Value);
}

int elidesInLibrary(int Value) { return exportedFromLibrary(Value).run(); }
