// A driver behind a virtual interface. Its callers cannot see its coroutine, so
// the interface states a bound, and each call gets a slot of that size.

#ifndef FIRMWARE_CONSOLE_H
#define FIRMWARE_CONSOLE_H

#include "task.h"

class Console {
public:
  /// Writes a line, with \p Number in the place of each '%' in \p Text.
  MUST_ELIDE_FRAME(96)
  virtual Task writeLine(const char *Text, unsigned Number) = 0;

protected:
  ~Console() = default;
};

/// Sets up the board's first serial port.
Console &openSerialPort();

#endif // FIRMWARE_CONSOLE_H
