// Runs one workload once, and prints its allocations and peak memory as JSON.
//
// Elision moves frames from the heap to the stack, so the peak counts both.

#include "Workload.h"

#include <malloc.h>
#include <pthread.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <cinttypes>
#include <cstddef>
#include <cstdio>
#include <cstdlib>
#include <new>

static std::atomic<std::size_t> Allocations, LiveHeap, PeakHeap;

void *operator new(std::size_t Bytes) {
  void *Block = std::malloc(Bytes);
  if (!Block)
    throw std::bad_alloc();
  ++Allocations;
  const std::size_t Live = LiveHeap += malloc_usable_size(Block);
  std::size_t Peak = PeakHeap;
  while (Peak < Live && !PeakHeap.compare_exchange_weak(Peak, Live)) {
  }
  return Block;
}

void operator delete(void *Block) noexcept {
  LiveHeap -= malloc_usable_size(Block);
  std::free(Block);
}

void operator delete(void *Block, std::size_t /*Bytes*/) noexcept {
  operator delete(Block);
}

/// The workload runs on this stack. What is no longer Paint has been used.
alignas(4096) static std::array<unsigned char, 1 << 20> Stack;
constexpr unsigned char Paint = 0xA5;

static void *measure(void * /*Unused*/) {
  const auto *Top = static_cast<unsigned char *>(__builtin_frame_address(0));
  const Outcome Result = runWorkload();
  const auto *Deepest = std::ranges::find_if(
      Stack, [](unsigned char Byte) { return Byte != Paint; });
  std::printf(R"({"checksum": %)" PRIu64 R"(, "operations": %)" PRIu64
              R"(, "allocations": %zu, "heap": %zu, "stack": %td})"
              "\n",
              Result.Checksum, Result.Operations, Allocations.load(),
              PeakHeap.load(), Top - Deepest);
  return nullptr;
}

int main() {
  Stack.fill(Paint);
  pthread_attr_t Attributes;
  pthread_t Thread;
  if (pthread_attr_init(&Attributes) != 0 ||
      pthread_attr_setstack(&Attributes, Stack.data(), Stack.size()) != 0 ||
      pthread_create(&Thread, &Attributes, measure, nullptr) != 0 ||
      pthread_join(Thread, nullptr) != 0) {
    std::fputs("cannot run the workload on a thread of its own\n", stderr);
    return EXIT_FAILURE;
  }
  return EXIT_SUCCESS;
}
