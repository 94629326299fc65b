// The handlers, which the rest of the server knows by their interface alone.

#ifndef KEY_VALUE_SERVER_HANDLERS_H
#define KEY_VALUE_SERVER_HANDLERS_H

#include "protocol.h"
#include "store.h"

#include <memory>

class Handler {
public:
  virtual ~Handler() = default;
  virtual asio::awaitable<Response> handle(Request Asked) = 0;
};

std::unique_ptr<Handler> makeGetHandler(Store &Values);
std::unique_ptr<Handler> makePutHandler(Store &Values);
std::unique_ptr<Handler> makeSumHandler(Store &Values);

/// Passes on to Next only the requests that carry the token.
std::unique_ptr<Handler> requireToken(std::uint32_t Token,
                                      std::unique_ptr<Handler> Next);

#endif // KEY_VALUE_SERVER_HANDLERS_H
