// 16 sessions on one asio::io_context. A request makes five calls, and waits
// once in the context's queue. There is no socket, because system calls would
// hide everything else. An operation is one request.

// Asio 1.22 does not detect Clang's coroutines.
#define ASIO_HAS_CO_AWAIT 1
#define ASIO_HAS_STD_COROUTINE 1
// Asio then takes all its memory from operator new, where it is counted.
#define ASIO_DISABLE_STD_ALIGNED_ALLOC 1

#include "Variant.h"
#include "Workload.h"

// Each variant marks Asio's task type as it would mark its own.
namespace asio {
// NOLINTNEXTLINE(readability-identifier-naming)
template <typename T, typename Executor> class AWAITED_TYPE awaitable;
} // namespace asio

#include <asio/awaitable.hpp>
#include <asio/co_spawn.hpp>
#include <asio/detached.hpp>
#include <asio/io_context.hpp>
#include <asio/post.hpp>
#include <asio/use_awaitable.hpp>

#ifdef VARIANT_FREE_LIST
// Asio's own cache holds two frames. Give it the free list of the other tasks.
using AsioPromise = asio::detail::awaitable_frame_base<asio::any_io_executor>;
template <> inline void *AsioPromise::operator new(std::size_t Bytes) {
  return FreeListAllocation::operator new(Bytes);
}
template <>
inline void AsioPromise::operator delete(void *Frame, std::size_t Bytes) {
  FreeListAllocation::operator delete(Frame, Bytes);
}
#endif

constexpr Value Sessions = 16;
constexpr Value RequestsPerSession = 200;

static asio::awaitable<Value> parse(Value Request) { co_return work(Request); }

static asio::awaitable<Value> fetch(asio::io_context &Context, Value Key) {
  co_await asio::post(Context, asio::use_awaitable);
  co_return work(Key);
}

static asio::awaitable<Value> lookUp(asio::io_context &Context, Value Key) {
  co_return work(co_await fetch(Context, Key));
}

static asio::awaitable<Value> render(Value Row) { co_return work(Row); }

static asio::awaitable<Value> handle(asio::io_context &Context, Value Request) {
  const Value Key = co_await parse(Request);
  const Value Row = co_await lookUp(Context, Key);
  co_return co_await render(Row);
}

static asio::awaitable<void> session(asio::io_context &Context, Value Id,
                                     Value &Sum) {
  for (Value I = 0; I < RequestsPerSession; ++I) {
    const Value Reply = co_await handle(Context, Id + I);
    Sum += Reply;
  }
}

Outcome runWorkload() {
  asio::io_context Context(/*concurrency_hint=*/1);
  Value Sum = 0;
  for (Value Id = 0; Id < Sessions; ++Id)
    asio::co_spawn(Context, session(Context, Id, Sum), asio::detached);
  Context.run();
  return {Sum, Sessions * RequestsPerSession};
}
