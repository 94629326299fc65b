// Where no exception may come out, a failed allocation ends the program.
// RUN: %elide -O1 %s %recycle=Own %option-allocator=takeRed,giveRed -o %t
// RUN: %t noexcept | FileCheck %s --check-prefix=TERMINATE
// RUN: %t own | FileCheck %s --check-prefix=TRAP
// RUN: %elide -O0 -fno-exceptions %s %recycle %option-allocator=takeRed,giveRed -o %t
// RUN: %t noexcept | FileCheck %s --check-prefix=TRAP
// TERMINATE: terminate
// TRAP: trap

#include "Inputs/pool.h"
#include "Inputs/recycling.h"

#include <initializer_list>
#include <signal.h>
#include <unistd.h>

/// Clang finds that this operator new cannot throw, and nor can its callers.
struct Quiet {
  static void *operator new(size_t Bytes) {
    alignas(16) static char Only[512];
    return Bytes <= sizeof(Only) ? Only : Only + 16;
  }
  static void operator delete(void *) {}
};
using Own = Plain<Quiet>;

[[gnu::noinline]] static Plain<> promises() noexcept { co_return 1; }

static void leave(const char *How) {
  dprintf(STDOUT_FILENO, "%s\n", How);
  _exit(0);
}

int main(int, char **Arguments) {
  std::set_terminate([] { leave("terminate"); });
  // NOLINTNEXTLINE(bugprone-signal-handler): the signal is synchronous.
  for (const int Signal : {SIGILL, SIGTRAP})
    signal(Signal, [](int) { leave("trap"); });
  Red.IsEmpty = true;
  return Arguments[1][0] == 'n' ? promises().run() : complete(sized<8, Own>(1));
}
