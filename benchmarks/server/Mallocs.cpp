// Stands in front of glibc's allocator, and counts. Asio calls aligned_alloc
// itself, so to replace operator new would not be enough.

#include "Mallocs.h"

#include <malloc.h>

#include <atomic>
#include <cerrno>
#include <cstdlib>

static std::atomic<long> Calls, Bytes;

long mallocCalls() { return Calls; }
long mallocBytes() { return Bytes; }

static long sizeOf(void *Block) {
  return static_cast<long>(malloc_usable_size(Block));
}

static void *counted(void *Block) {
  ++Calls;
  Bytes += sizeOf(Block);
  return Block;
}

// NOLINTBEGIN(bugprone-reserved-identifier,readability-*): glibc's names.
extern "C" {

void *__libc_malloc(size_t Size);
void *__libc_calloc(size_t Count, size_t Size);
void *__libc_realloc(void *Block, size_t Size);
void *__libc_memalign(size_t Alignment, size_t Size);
void __libc_free(void *Block);

void *malloc(size_t Size) noexcept { return counted(__libc_malloc(Size)); }

void *calloc(size_t Count, size_t Size) noexcept {
  return counted(__libc_calloc(Count, Size));
}

void *realloc(void *Block, size_t Size) noexcept {
  Bytes -= sizeOf(Block);
  return counted(__libc_realloc(Block, Size));
}

void *aligned_alloc(size_t Alignment, size_t Size) noexcept {
  return counted(__libc_memalign(Alignment, Size));
}

int posix_memalign(void **Block, size_t Alignment, size_t Size) noexcept {
  *Block = aligned_alloc(Alignment, Size);
  return *Block ? 0 : ENOMEM;
}

void free(void *Block) noexcept {
  Bytes -= sizeOf(Block);
  __libc_free(Block);
}
}
// NOLINTEND(bugprone-reserved-identifier,readability-*)
