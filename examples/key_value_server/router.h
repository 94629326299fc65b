// Reads the requests of a connection, and gives each to the route of its verb.

#ifndef KEY_VALUE_SERVER_ROUTER_H
#define KEY_VALUE_SERVER_ROUTER_H

#include "handlers.h"

#include <functional>
#include <map>

class Router {
public:
  using Route = std::function<asio::awaitable<Response>(Request)>;

  void add(Verb Action, Route To);
  void add(Verb Action, std::shared_ptr<Handler> To);

  /// Answers requests until the client closes the connection.
  asio::awaitable<void> serve(asio::ip::tcp::socket &Socket) const;

private:
  asio::awaitable<Response> dispatch(Request Asked) const;

  std::map<Verb, Route> Routes;
};

#endif // KEY_VALUE_SERVER_ROUTER_H
