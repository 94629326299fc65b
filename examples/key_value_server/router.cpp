#include "router.h"

void Router::add(Verb Action, Route To) { Routes[Action] = std::move(To); }

void Router::add(Verb Action, std::shared_ptr<Handler> To) {
  add(Action, [To](Request Asked) { return To->handle(Asked); });
}

asio::awaitable<Response> Router::dispatch(Request Asked) const {
  const auto Found = Routes.find(Asked.Action);
  if (Found == Routes.end())
    co_return Response{Status::UnknownVerb};
  co_return co_await Found->second(Asked);
}

asio::awaitable<void> Router::serve(asio::ip::tcp::socket &Socket) const {
  Request Asked;
  while (co_await receive(Socket, asio::buffer(&Asked, sizeof Asked))) {
    const Response Answer = co_await dispatch(Asked);
    co_await send(Socket, asio::buffer(&Answer, sizeof Answer));
  }
}
