// A caller takes nothing before a function for a descriptor that is not one,
// and reads nothing before the start of a mapping.
// REQUIRES: x86-64
// RUN: %run-levels %s -fno-strict-aliasing
// RUN: %run-levels %s -fno-strict-aliasing -falign-functions=32

#include "jobs.h"

#include <stdint.h>
#include <string.h>
#include <sys/mman.h>

static constexpr size_t Page = 4096;

static Job answer() { co_return 42; }

struct Device {
  MUST_ELIDE_FRAME(256) virtual Job read() = 0;
};

/// Writes a function at \p Code that jumps to `answer`.
static void writeJump(unsigned char *Code) {
  // movabs $answer, %rax; jmp *%rax
  const unsigned char Jump[] = {0x48, 0xb8, 0, 0, 0, 0, 0, 0, 0, 0, 0xff, 0xe0};
  const auto Target = reinterpret_cast<uintptr_t>(answer);
  memcpy(Code, Jump, sizeof Jump);
  memcpy(Code + 2, &Target, sizeof Target);
}

static Job callBothWays(unsigned char *Code) {
  void *const Table[] = {Code};
  void *const *Object = Table;
  Device *volatile Virtual = reinterpret_cast<Device *>(&Object);
  auto *volatile Pointer = reinterpret_cast<Job (*)()>(Code);
  const int First = co_await Virtual->read();
  co_return First + co_await Pointer();
}

int main() {
  auto *Guard = static_cast<unsigned char *>(
      mmap(nullptr, 2 * Page, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0));
  unsigned char *Start = Guard + Page;
  auto CallAt = [&](size_t Offset) {
    EXPECT(mprotect(Start, Page, PROT_READ | PROT_WRITE) == 0);
    writeJump(Start + Offset);
    EXPECT(mprotect(Start, Page, PROT_READ | PROT_EXEC) == 0);
    EXPECT(finish(callBothWays(Start + Offset)) == 84);
  };
  for (size_t Offset = 0; Offset != 40; ++Offset)
    CallAt(Offset);

  // A short function with a descriptor comes just before the callee, where
  // -fsanitize=function would have put the callee's own.
  const uint32_t Descriptor[] = {0xf1e51d61, 0x40000000};
  EXPECT(mprotect(Start, Page, PROT_READ | PROT_WRITE) == 0);
  memcpy(Start + 64, Descriptor, sizeof Descriptor);
  writeJump(Start + 72);
  CallAt(88);
}
