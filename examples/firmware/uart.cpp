// The console on a CMSDK serial port. The build fails if writeLine's frame
// outgrows the bound in console.h.

#include "board.h"
#include "console.h"
#include "timer.h"

namespace {
class Uart final : public Console {
public:
  constexpr explicit Uart(uintptr_t Base) : Base(Base) {}

  void enable() const {
    deviceRegister(Base + BaudDivider) = ClockHertz / 115'200;
    deviceRegister(Base + Control) = 1;
  }

  Task writeLine(const char *Text, unsigned Number) override {
    while (IsBusy)
      co_await Sleep(1);
    IsBusy = true;
    for (; *Text; ++Text) {
      if (*Text == '%')
        writeNumber(Number);
      else
        write(*Text);
    }
    write('\n');
    // The port is this task's until the line has drained.
    co_await Sleep(1);
    IsBusy = false;
  }

private:
  enum Register : uintptr_t {
    Data = 0,
    State = 4,
    Control = 8,
    BaudDivider = 16,
  };

  void write(char Byte) const {
    while (deviceRegister(Base + State) & 1) {
    }
    deviceRegister(Base + Data) = static_cast<unsigned char>(Byte);
  }

  void writeNumber(unsigned Number) const {
    if (Number >= 10)
      writeNumber(Number / 10);
    write(static_cast<char>('0' + Number % 10));
  }

  uintptr_t Base;
  bool IsBusy = false;
};
} // namespace

Console &openSerialPort() {
  static constinit Uart Port(0x40004000);
  Port.enable();
  return Port;
}
