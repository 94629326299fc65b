//===- VersionCheck.cpp - Refusing to load into another major of LLVM -----===//

#include "llvm/Config/llvm-config.h"
#include <cstdio>
#include <cstdlib>

// Absent before LLVM 16.
// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" [[gnu::weak]] void LLVMGetVersion(unsigned *Major, unsigned *Minor,
                                             unsigned *Patch);

/// Runs before the library's other initialisers, and uses nothing of LLVM's C++
/// interface: that of another major has other symbols and layouts.
[[gnu::constructor(101)]] static void checkHostVersion() {
  if (!LLVMGetVersion)
    return;
  unsigned Major = 0;
  LLVMGetVersion(&Major, nullptr, nullptr);
  if (Major == LLVM_VERSION_MAJOR)
    return;
  std::fprintf(stderr,
               "error: this must-elide plugin is for LLVM %d and cannot run in "
               "LLVM %u; compile with clang++-%d, or use MustElide-%u.so\n",
               LLVM_VERSION_MAJOR, Major, LLVM_VERSION_MAJOR, Major);
  std::_Exit(EXIT_FAILURE);
}
