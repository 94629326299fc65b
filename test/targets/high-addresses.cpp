// A frame that is larger than the rest of the address space does not fit in a
// room near its top.
// REQUIRES: target={{(arm|i686).*}}
// DEFINE: %{limit} = -fplugin-arg-must_elide-awaited-limit=1048576
// RUN: %elide -O0 %{limit} -c %s -o %t.o
// RUN: %run-linked -static %t.o
// RUN: %elide -O2 %{limit} -c %s -o %t.o
// RUN: %run-linked -static %t.o

#include "jobs.h"

#include <sys/mman.h>

constexpr size_t PageBytes = 4096, BytesAbove = 512 * 1024;

static Job large() {
  volatile char Bytes[BytesAbove + PageBytes];
  Bytes[sizeof Bytes - 1] = 9;
  co_await Park();
  co_return Bytes[sizeof Bytes - 1];
}

static Job (*const volatile Unseen)() = large;

static Job parent() { co_return co_await Unseen(); }

int main() {
  // NOLINTNEXTLINE(performance-no-int-to-ptr)
  void *const Page = reinterpret_cast<void *>(-BytesAbove);
  EXPECT(mmap(Page, PageBytes, PROT_READ | PROT_WRITE,
              MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED, -1, 0) == Page);
  auto *Storage = new (Page) must_elide_storage<PageBytes / 2>;
  EXPECT_ALLOCATIONS(1, EXPECT(finish(MUST_ELIDE_IN(*Storage, parent())) == 9));
}
