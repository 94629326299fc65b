// A key-value server and its client on loopback, written with unmodified Asio.
// A request passes through a std::function, virtual calls, other source files
// and a recursion, so that hardly a caller can see its callee. The program
// prints the heap allocations that a request takes. Build every file with
//
//   -fplugin-arg-must_elide-library=asio
//
// Frames with no slot are then recycled. With -fsave-optimization-record, the
// build passes the gate for a server that allocates only until it is warm:
//
//   must-elide-report --fail-on-allocation --all-calls
//                     --allow=FrameStack,Recycled FOLDER
//
// To use the frame stack instead, give awaited=asio::awaitable and, because
// Asio's promise has its own operator new, frame-stack=all. The two tasks that
// main spawns, and the frames that co_spawn makes, are then on the heap.

#include "../heap_counter.h"
#include "router.h"

#include <must_elide.hpp>

#include <asio/co_spawn.hpp>
#include <asio/io_context.hpp>
#include <asio/use_awaitable.hpp>

#include <cstdio>
#include <cstdlib>
#include <exception>
#include <stdexcept>

using asio::awaitable;
using asio::use_awaitable;
using asio::ip::tcp;

constexpr std::uint32_t WriterToken = 2477;

namespace {

class Client {
public:
  explicit Client(tcp::socket Connected) : Socket(std::move(Connected)) {}

  /// Visits the server so many times, and prints what a request took.
  awaitable<void> measure(const char *Phase, std::uint32_t Visits) {
    const HeapCounter Heap;
    Requests = 0;
    for (std::uint32_t Number = 0; Number < Visits; ++Number)
      co_await visit(Number + 1);
    std::printf("%s: %d requests, %ld heap allocations, %.1f each\n", Phase,
                Requests, Heap.allocations(),
                static_cast<double>(Heap.allocations()) / Requests);
  }

private:
  awaitable<void> visit(std::uint32_t Value) {
    const std::uint32_t Key = Value % Store::Keys;
    co_await expect({Verb::Put, WriterToken, Key, Value}, {Status::Ok});
    co_await expect({Verb::Put, 0, Key, 0}, {Status::Denied});
    co_await expect({Verb::Get, 0, Key, 0}, {Status::Ok, Value});
    Total += Value - std::exchange(Written[Key], Value);
    co_await expect({Verb::Sum, 0, 0, Store::Keys}, {Status::Ok, Total});
  }

  awaitable<void> expect(Request Asked, Response Expected) {
    ++Requests;
    co_await send(Socket, asio::buffer(&Asked, sizeof Asked));
    Response Answer;
    if (!co_await receive(Socket, asio::buffer(&Answer, sizeof Answer)))
      throw std::runtime_error("the server closed the connection");
    if (Answer != Expected)
      throw std::runtime_error("the server gave a wrong answer");
  }

  tcp::socket Socket;
  std::array<std::uint32_t, Store::Keys> Written{};
  std::uint32_t Total = 0;
  int Requests = 0;
};

} // namespace

static awaitable<void> runClient(tcp::endpoint Server) {
  tcp::socket Socket(co_await asio::this_coro::executor);
  co_await Socket.async_connect(Server, use_awaitable);
  Client Visitor(std::move(Socket));
  co_await Visitor.measure("cold", 5);
  co_await Visitor.measure("warm", 250);
}

static awaitable<void> runServer(tcp::acceptor &Acceptor,
                                 const Router &Routes) {
  tcp::socket Socket = co_await Acceptor.async_accept(use_awaitable);
  co_await Routes.serve(Socket);
}

static void rethrow(std::exception_ptr Error) {
  if (Error)
    std::rethrow_exception(Error);
}

int main() {
  try {
    Store Values;
    Router Routes;
    Routes.add(Verb::Get, makeGetHandler(Values));
    Routes.add(Verb::Put, requireToken(WriterToken, makePutHandler(Values)));
    Routes.add(Verb::Sum, makeSumHandler(Values));

    std::printf("%s the plugin\n", MUST_ELIDE_ACTIVE ? "with" : "without");
    asio::io_context Context;
    // Port 0 asks for any free port.
    tcp::acceptor Acceptor(Context, {asio::ip::address_v4::loopback(), 0});
    asio::co_spawn(Context, runServer(Acceptor, Routes), rethrow);
    asio::co_spawn(Context, runClient(Acceptor.local_endpoint()), rethrow);
    Context.run();
  } catch (const std::exception &Error) {
    std::fprintf(stderr, "key_value_server: %s\n", Error.what());
    return EXIT_FAILURE;
  }
}
