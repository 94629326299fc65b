// Puts each load on the server, and prints what it took as JSON. The client
// uses blocking sockets and allocates nothing, so all that is counted is the
// server's.

#include "Mallocs.h"
#include "Server.h"

#include <netinet/in.h>
#include <sys/socket.h>
#include <unistd.h>

#include <cstdio>
#include <cstdlib>
#include <span>

constexpr int WarmUp = 128, Requests = 1'600;
/// Both ends of these fit under the usual limit of 1,024 descriptors.
constexpr int IdleConnections = 400;

static void require(bool Holds, const char *What) {
  if (!Holds) {
    std::fprintf(stderr, "the client cannot %s\n", What);
    std::_Exit(EXIT_FAILURE);
  }
}

static int connectTo(std::uint16_t Port) {
  sockaddr_in Address{};
  Address.sin_family = AF_INET;
  Address.sin_port = htons(Port);
  Address.sin_addr.s_addr = htonl(INADDR_LOOPBACK);
  const int Socket = socket(AF_INET, SOCK_STREAM, 0);
  require(connect(Socket, reinterpret_cast<sockaddr *>(&Address),
                  sizeof Address) == 0,
          "connect");
  return Socket;
}

/// Sends a request on each socket, and then reads all the replies.
static void exchange(std::span<const int> Sockets) {
  Message Body;
  for (const int Socket : Sockets) {
    Body.fill(Socket);
    require(send(Socket, &Body, sizeof Body, 0) == sizeof Body, "send");
  }
  for (const int Socket : Sockets)
    require(recv(Socket, &Body, sizeof Body, MSG_WAITALL) == sizeof Body &&
                Body.back() == replyTo(Socket),
            "get the right reply");
}

static void exchangeOnce(std::uint16_t Port) {
  const int Socket = connectTo(Port);
  exchange({&Socket, 1});
  char Byte = 0;
  require(recv(Socket, &Byte, 1, 0) == 0, "see the connection end");
  close(Socket);
}

/// Gives the mallocs for each request, where \p Round makes \p Width requests.
static double mallocsOf(int Width, const auto &Round) {
  for (int Made = 0; Made < WarmUp; Made += Width)
    Round();
  const long Before = mallocCalls();
  for (int Made = 0; Made < Requests; Made += Width)
    Round();
  return static_cast<double>(mallocCalls() - Before) / Requests;
}

template <int Width> static double mallocsForRequest(Session Kind) {
  double Mallocs = 0;
  withServer(Kind, [&](std::uint16_t Port) {
    if (Kind == Session::OneRequest) {
      Mallocs = mallocsOf(1, [&] { exchangeOnce(Port); });
      return;
    }
    std::array<int, Width> Sockets;
    for (int &Socket : Sockets)
      Socket = connectTo(Port);
    Mallocs = mallocsOf(Width, [&] { exchange(Sockets); });
    for (const int Socket : Sockets)
      close(Socket);
  });
  return Mallocs;
}

/// Gives what the heap grows by for each connection that has made one request.
/// The first connection is not counted: it fills the caches.
static double bytesForIdleConnection(Session Kind) {
  double Bytes = 0;
  withServer(Kind, [&](std::uint16_t Port) {
    std::array<int, IdleConnections + 1> Sockets;
    long Before = 0;
    for (int &Socket : Sockets) {
      Socket = connectTo(Port);
      exchange({&Socket, 1});
      if (&Socket == Sockets.data())
        Before = mallocBytes();
    }
    Bytes = static_cast<double>(mallocBytes() - Before) / IdleConnections;
    for (const int Socket : Sockets)
      close(Socket);
  });
  return Bytes;
}

int main() {
  std::printf(R"({"mallocs": {"one connection": %f, "32 connections": %f, )"
              R"("a connection for each request": %f, "a timeout": %f, )"
              R"("a co_spawn for each request": %f}, )",
              mallocsForRequest<1>(Session::KeepAlive),
              mallocsForRequest<32>(Session::KeepAlive),
              mallocsForRequest<1>(Session::OneRequest),
              mallocsForRequest<1>(Session::Timeout),
              mallocsForRequest<1>(Session::Spawn));
  std::printf(R"("bytes": {"in a read": %f, "in a read with a timeout": %f, )"
              R"("in a read, having spawned": %f, )"
              R"("in a read, after a handshake": %f}})"
              "\n",
              bytesForIdleConnection(Session::KeepAlive),
              bytesForIdleConnection(Session::Timeout),
              bytesForIdleConnection(Session::Spawn),
              bytesForIdleConnection(Session::Handshake));
}
