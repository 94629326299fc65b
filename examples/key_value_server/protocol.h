// The messages that client and server exchange, each of a fixed size.

#ifndef KEY_VALUE_SERVER_PROTOCOL_H
#define KEY_VALUE_SERVER_PROTOCOL_H

#include "asio_config.h"

#include <asio/awaitable.hpp>
#include <asio/ip/tcp.hpp>

#include <cstdint>

enum class Verb : std::uint32_t { Get, Put, Sum };
enum class Status : std::uint32_t { Ok, NotFound, Denied, UnknownVerb };

struct Request {
  Verb Action;
  std::uint32_t Token;
  std::uint32_t Key;
  /// The value to put, or the number of keys to sum.
  std::uint32_t Argument;
};

struct Response {
  Status Outcome = Status::Ok;
  std::uint32_t Value = 0;

  bool operator==(const Response &) const = default;
};

/// Fills the buffer. Gives false if the peer has closed the connection.
asio::awaitable<bool> receive(asio::ip::tcp::socket &Socket,
                              asio::mutable_buffer Message);
asio::awaitable<void> send(asio::ip::tcp::socket &Socket,
                           asio::const_buffer Message);

#endif // KEY_VALUE_SERVER_PROTOCOL_H
