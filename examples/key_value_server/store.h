// The values, behind calls that wait as a database's would.

#ifndef KEY_VALUE_SERVER_STORE_H
#define KEY_VALUE_SERVER_STORE_H

#include "asio_config.h"

#include <asio/awaitable.hpp>

#include <array>
#include <cstdint>

class Store {
public:
  static constexpr std::uint32_t Keys = 64;

  asio::awaitable<std::uint32_t> read(std::uint32_t Key) const;
  asio::awaitable<void> write(std::uint32_t Key, std::uint32_t Value);
  /// Adds up the values of Count keys, by recursion on their halves.
  asio::awaitable<std::uint32_t> sum(std::uint32_t First,
                                     std::uint32_t Count) const;

private:
  std::array<std::uint32_t, Keys> Values{};
};

#endif // KEY_VALUE_SERVER_STORE_H
