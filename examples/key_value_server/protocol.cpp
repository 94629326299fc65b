#include "protocol.h"

#include <asio/read.hpp>
#include <asio/redirect_error.hpp>
#include <asio/use_awaitable.hpp>
#include <asio/write.hpp>

asio::awaitable<bool> receive(asio::ip::tcp::socket &Socket,
                              asio::mutable_buffer Message) {
  asio::error_code Error;
  co_await asio::async_read(Socket, Message,
                            asio::redirect_error(asio::use_awaitable, Error));
  if (Error && Error != asio::error::eof)
    throw asio::system_error(Error);
  co_return !Error;
}

asio::awaitable<void> send(asio::ip::tcp::socket &Socket,
                           asio::const_buffer Message) {
  co_await asio::async_write(Socket, Message, asio::use_awaitable);
}
