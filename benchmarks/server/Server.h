// The server, as its client sees it.

#ifndef BENCHMARKS_SERVER_SERVER_H
#define BENCHMARKS_SERVER_SERVER_H

#include <array>
#include <cstdint>
#include <functional>

/// A request, or the reply to it.
using Message = std::array<std::uint64_t, 16>;

inline std::uint64_t replyTo(std::uint64_t Word) { return (Word * 3) + 1; }

/// How the server treats a connection.
enum class Session : std::uint8_t {
  /// It answers requests until the client leaves.
  KeepAlive,
  /// It answers one, and closes the connection.
  OneRequest,
  /// As KeepAlive, and each read races a timer through `||`.
  Timeout,
  /// As KeepAlive, and each request is answered by a co_spawn of its own.
  Spawn,
  /// As KeepAlive, after a handshake that needs 2 KB for a moment.
  Handshake,
};

/// Serves 127.0.0.1 on another thread while \p Client runs, and gives it the
/// port.
void withServer(Session Kind, const std::function<void(std::uint16_t)> &Client);

#endif // BENCHMARKS_SERVER_SERVER_H
