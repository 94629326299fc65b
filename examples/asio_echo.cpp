// An echo server and its client on loopback, written with unmodified Asio. It
// prints the heap allocations that a request takes. One flag tells the plugin
// about Asio's task type:
//
//   -fplugin-arg-must_elide-awaited=asio::awaitable

// Asio 1.22 does not detect Clang's coroutines.
#define ASIO_HAS_CO_AWAIT 1
#define ASIO_HAS_STD_COROUTINE 1
// Asio then takes all its memory from operator new, where it is counted.
#define ASIO_DISABLE_STD_ALIGNED_ALLOC 1

#include "heap_counter.h"

#include <must_elide.hpp>

#include <array>
#include <cstdio>
#include <cstdlib>
#include <exception>
#include <stdexcept>
#include <utility>

#include <asio/co_spawn.hpp>
#include <asio/io_context.hpp>
#include <asio/ip/tcp.hpp>
#include <asio/read.hpp>
#include <asio/use_awaitable.hpp>
#include <asio/write.hpp>

using asio::awaitable;
using asio::use_awaitable;
using asio::ip::tcp;

using Message = std::array<int, 16>;

constexpr int Requests = 1000;

static awaitable<Message> receive(tcp::socket &Socket) {
  Message Incoming;
  co_await asio::async_read(Socket, asio::buffer(Incoming), use_awaitable);
  co_return Incoming;
}

static awaitable<void> send(tcp::socket &Socket, const Message &Outgoing) {
  co_await asio::async_write(Socket, asio::buffer(Outgoing), use_awaitable);
}

static awaitable<void> echoOnce(tcp::socket &Socket) {
  const Message Request = co_await receive(Socket);
  co_await send(Socket, Request);
}

static awaitable<void> serve(tcp::acceptor &Acceptor) {
  tcp::socket Socket = co_await Acceptor.async_accept(use_awaitable);
  for (int Served = 0; Served < Requests; ++Served)
    co_await echoOnce(Socket);
}

static awaitable<Message> call(tcp::socket &Socket, const Message &Request) {
  co_await send(Socket, Request);
  co_return co_await receive(Socket);
}

static awaitable<void> runClient(tcp::endpoint Server) {
  tcp::socket Socket(co_await asio::this_coro::executor);
  co_await Socket.async_connect(Server, use_awaitable);

  const HeapCounter Heap;
  for (int Number = 0; Number < Requests; ++Number) {
    Message Request;
    Request.fill(Number);
    const Message Reply = co_await call(Socket, Request);
    if (Reply != Request)
      throw std::runtime_error("the reply differs from the request");
  }
  std::printf("%s the plugin: %d requests, %.1f heap allocations each\n",
              MUST_ELIDE_ACTIVE ? "with" : "without", Requests,
              static_cast<double>(Heap.allocations()) / Requests);
}

static void rethrow(std::exception_ptr Error) {
  if (Error)
    std::rethrow_exception(Error);
}

int main() {
  try {
    asio::io_context Context;
    // Port 0 asks for any free port.
    tcp::acceptor Acceptor(Context, {asio::ip::address_v4::loopback(), 0});
    asio::co_spawn(Context, serve(Acceptor), rethrow);
    asio::co_spawn(Context, runClient(Acceptor.local_endpoint()), rethrow);
    Context.run();
  } catch (const std::exception &Error) {
    std::fprintf(stderr, "asio_echo: %s\n", Error.what());
    return EXIT_FAILURE;
  }
}
