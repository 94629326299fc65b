#include "handlers.h"

namespace {

class StoreHandler : public Handler {
public:
  explicit StoreHandler(Store &Values) : Values(Values) {}

protected:
  Store &Values;
};

struct GetHandler : StoreHandler {
  using StoreHandler::StoreHandler;

  asio::awaitable<Response> handle(Request Asked) override {
    if (Asked.Key >= Store::Keys)
      co_return Response{Status::NotFound};
    co_return Response{Status::Ok, co_await Values.read(Asked.Key)};
  }
};

struct PutHandler : StoreHandler {
  using StoreHandler::StoreHandler;

  asio::awaitable<Response> handle(Request Asked) override {
    if (Asked.Key >= Store::Keys)
      co_return Response{Status::NotFound};
    co_await Values.write(Asked.Key, Asked.Argument);
    co_return Response{Status::Ok};
  }
};

struct SumHandler : StoreHandler {
  using StoreHandler::StoreHandler;

  asio::awaitable<Response> handle(Request Asked) override {
    if (Asked.Key >= Store::Keys || Asked.Argument > Store::Keys - Asked.Key)
      co_return Response{Status::NotFound};
    co_return Response{Status::Ok,
                       co_await Values.sum(Asked.Key, Asked.Argument)};
  }
};

class TokenCheck : public Handler {
public:
  TokenCheck(std::uint32_t Token, std::unique_ptr<Handler> Next)
      : Token(Token), Next(std::move(Next)) {}

  asio::awaitable<Response> handle(Request Asked) override {
    if (Asked.Token != Token)
      co_return Response{Status::Denied};
    co_return co_await Next->handle(Asked);
  }

private:
  std::uint32_t Token;
  std::unique_ptr<Handler> Next;
};

} // namespace

std::unique_ptr<Handler> makeGetHandler(Store &Values) {
  return std::make_unique<GetHandler>(Values);
}

std::unique_ptr<Handler> makePutHandler(Store &Values) {
  return std::make_unique<PutHandler>(Values);
}

std::unique_ptr<Handler> makeSumHandler(Store &Values) {
  return std::make_unique<SumHandler>(Values);
}

std::unique_ptr<Handler> requireToken(std::uint32_t Token,
                                      std::unique_ptr<Handler> Next) {
  return std::make_unique<TokenCheck>(Token, std::move(Next));
}
