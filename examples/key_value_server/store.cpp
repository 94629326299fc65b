#include "store.h"

#include <asio/post.hpp>
#include <asio/this_coro.hpp>
#include <asio/use_awaitable.hpp>

static asio::awaitable<void> waitForTurn() {
  const auto Executor = co_await asio::this_coro::executor;
  co_await asio::post(Executor, asio::use_awaitable);
}

asio::awaitable<std::uint32_t> Store::read(std::uint32_t Key) const {
  co_await waitForTurn();
  co_return Values.at(Key);
}

asio::awaitable<void> Store::write(std::uint32_t Key, std::uint32_t Value) {
  co_await waitForTurn();
  Values.at(Key) = Value;
}

asio::awaitable<std::uint32_t> Store::sum(std::uint32_t First,
                                          std::uint32_t Count) const {
  if (Count == 0)
    co_return 0;
  if (Count == 1)
    co_return co_await read(First);
  const std::uint32_t Half = Count / 2;
  const std::uint32_t Lower = co_await sum(First, Half);
  co_return Lower + co_await sum(First + Half, Count - Half);
}
