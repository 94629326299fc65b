// Asio, set up so that each heap frame is one counted call of operator new.

#ifndef MUST_ELIDE_TEST_ASIO_SUPPORT_H
#define MUST_ELIDE_TEST_ASIO_SUPPORT_H

// Asio 1.22 does not detect Clang's coroutines.
#define ASIO_HAS_CO_AWAIT 1
#define ASIO_HAS_STD_COROUTINE 1
#define ASIO_DISABLE_AWAITABLE_FRAME_RECYCLING 1

#include "tasks.h"

#include <cstddef>
#include <cstdlib>
#include <exception>
#include <utility>

#include <asio/co_spawn.hpp>
#include <asio/io_context.hpp>
#include <asio/post.hpp>
#include <asio/use_awaitable.hpp>

using asio::awaitable;
using asio::use_awaitable;

// Asio takes the memory of its operations from aligned_alloc, not from here.
// NOLINTBEGIN(misc-definitions-in-headers): each test is a single unit.
[[gnu::noinline]] void *operator new(std::size_t Bytes) {
  return CountedFrame::operator new(Bytes);
}
[[gnu::noinline]] void operator delete(void *Block) noexcept {
  CountedFrame::operator delete(Block);
}
void operator delete(void *Block, std::size_t) noexcept {
  operator delete(Block);
}
// NOLINTEND(misc-definitions-in-headers)

/// Runs \p Root on \p Context, and expects it to finish with no exception.
inline void runToEnd(asio::io_context &Context, awaitable<void> Root) {
  bool Finished = false;
  asio::co_spawn(Context, std::move(Root),
                 [&](std::exception_ptr Error) { Finished = !Error; });
  Context.run();
  EXPECT(Finished);
}

#endif // MUST_ELIDE_TEST_ASIO_SUPPORT_H
