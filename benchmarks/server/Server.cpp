// A server on unmodified Asio. A request passes two layers of middleware and a
// store, each behind an interface, and waits once in the context's queue.

// Asio 1.22 does not detect Clang's coroutines.
#define ASIO_HAS_CO_AWAIT 1
#define ASIO_HAS_STD_COROUTINE 1

#include "Server.h"

#include <chrono>
#include <exception>
#include <thread>
#include <utility>

#include <asio/co_spawn.hpp>
#include <asio/detached.hpp>
#include <asio/experimental/awaitable_operators.hpp>
#include <asio/io_context.hpp>
#include <asio/ip/tcp.hpp>
#include <asio/post.hpp>
#include <asio/read.hpp>
#include <asio/redirect_error.hpp>
#include <asio/steady_timer.hpp>
#include <asio/use_awaitable.hpp>
#include <asio/write.hpp>

using asio::awaitable;
using asio::use_awaitable;
using asio::ip::tcp;

namespace {

struct Handler {
  virtual ~Handler() = default;
  virtual awaitable<void> handle(Message &Body) = 0;
};

struct Store : Handler {
  awaitable<void> handle(Message &Body) override {
    co_await asio::post(co_await asio::this_coro::executor, use_awaitable);
    for (std::uint64_t &Word : Body)
      Word = replyTo(Word);
  }
};

struct Middleware : Handler {
  explicit Middleware(Handler &Inner) : Next(Inner) {}

  awaitable<void> handle(Message &Body) override { co_await Next.handle(Body); }

  Handler &Next;
};

} // namespace

/// Returns false if the client has left.
static awaitable<bool> receive(tcp::socket &Socket, Message &Request) {
  asio::error_code Error;
  co_await asio::async_read(Socket, asio::buffer(Request),
                            asio::redirect_error(use_awaitable, Error));
  co_return !Error;
}

static awaitable<void> respond(tcp::socket &Socket, Handler &Routes,
                               Message Body) {
  co_await Routes.handle(Body);
  co_await asio::async_write(Socket, asio::buffer(Body), use_awaitable);
}

static awaitable<void> keepAlive(tcp::socket Socket, Handler &Routes) {
  Message Request;
  while (co_await receive(Socket, Request))
    co_await respond(Socket, Routes, Request);
}

static awaitable<void> oneRequest(tcp::socket Socket, Handler &Routes) {
  Message Request;
  if (co_await receive(Socket, Request))
    co_await respond(Socket, Routes, Request);
}

static awaitable<void> withTimeout(tcp::socket Socket, Handler &Routes) {
  using asio::experimental::awaitable_operators::operator||;
  asio::steady_timer Timer(Socket.get_executor());
  Message Request;
  while (true) {
    Timer.expires_after(std::chrono::minutes(10));
    const auto First =
        co_await (receive(Socket, Request) || Timer.async_wait(use_awaitable));
    if (First.index() != 0 || !std::get<0>(First))
      co_return;
    co_await respond(Socket, Routes, Request);
  }
}

/// The client waits for each reply, so the socket outlives what is spawned.
static awaitable<void> spawning(tcp::socket Socket, Handler &Routes) {
  Message Request;
  while (co_await receive(Socket, Request))
    asio::co_spawn(Socket.get_executor(), respond(Socket, Routes, Request),
                   asio::detached);
}

static awaitable<void> handshake(tcp::socket &Socket) {
  std::array<char, 2048> Hello;
  co_await Socket.async_receive(asio::buffer(Hello), tcp::socket::message_peek,
                                use_awaitable);
}

static awaitable<void> afterHandshake(tcp::socket Socket, Handler &Routes) {
  co_await handshake(Socket);
  Message Request;
  while (co_await receive(Socket, Request))
    co_await respond(Socket, Routes, Request);
}

static awaitable<void> serve(Session Kind, tcp::socket Socket,
                             Handler &Routes) {
  switch (Kind) {
  case Session::KeepAlive:
    return keepAlive(std::move(Socket), Routes);
  case Session::OneRequest:
    return oneRequest(std::move(Socket), Routes);
  case Session::Timeout:
    return withTimeout(std::move(Socket), Routes);
  case Session::Spawn:
    return spawning(std::move(Socket), Routes);
  case Session::Handshake:
    return afterHandshake(std::move(Socket), Routes);
  }
  std::terminate();
}

static awaitable<void> acceptAll(tcp::acceptor &Acceptor, Session Kind,
                                 Handler &Routes) {
  while (true) {
    tcp::socket Socket = co_await Acceptor.async_accept(use_awaitable);
    asio::co_spawn(Acceptor.get_executor(),
                   serve(Kind, std::move(Socket), Routes), asio::detached);
  }
}

void withServer(Session Kind,
                const std::function<void(std::uint16_t)> &Client) {
  Store Rows;
  Middleware Inner(Rows);
  Middleware Outer(static_cast<Handler &>(Inner));
  asio::io_context Context(/*concurrency_hint=*/1);
  tcp::acceptor Acceptor(Context, {asio::ip::address_v4::loopback(), 0});
  const std::uint16_t Port = Acceptor.local_endpoint().port();
  asio::co_spawn(
      Context, acceptAll(Acceptor, Kind, Outer),
      [](const std::exception_ptr &Error) { std::rethrow_exception(Error); });
  // Asio's cache lasts for one call of run().
  std::thread Serving([&Context] { Context.run(); });
  Client(Port);
  Context.stop();
  Serving.join();
}
