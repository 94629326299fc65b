// Ordinary structured code, in which no frame outlives its block. The calls
// with a warning are those that `cautious` cannot prove.
// RUN: %elide -Werror -c %s -o %t.o
// RUN: %verify %s -fplugin-arg-must_elide-cautious
// RUN: %verify %s -fplugin-arg-must_elide-cautious -DSWAPS

#include "Inputs/library.h"

#include <algorithm>
#include <array>
#include <deque>
#include <functional>
#include <future>
#include <list>
#include <map>
#include <memory>
#include <mutex>
#include <numeric>
#include <optional>
#include <queue>
#include <ranges>
#include <string>
#include <thread>
#include <unordered_map>

void log(const std::string &Text);

namespace server {
struct Request {
  std::string Path;
  std::map<std::string, std::string> Headers;
};
struct Response {
  int Status;
  std::string Text;
};
struct Socket {
  Event Readable;
  Lazy<std::string> readLine() {
    co_await Readable;
    co_return "GET /";
  }
  Lazy<size_t> write(std::string Text) { co_return Text.size(); }
};
Lazy<std::optional<std::string>> lookUp(std::string Key) { co_return Key; }
Lazy<bool> authorise(const Request &R) { co_return R.Headers.count("key"); }

Lazy<Request> parse(Socket &S) {
  Request R = {co_await S.readLine(), {}};
  for (std::string Line; !(Line = co_await S.readLine()).empty();)
    R.Headers[Line] = co_await S.readLine();
  co_return R;
}
Lazy<Response> handle(const Request &R) {
  if (!co_await authorise(R))
    co_return Response{403, ""};
  if (auto Page = co_await lookUp(R.Path))
    co_return Response{200, *Page};
  co_return Response{404, (co_await lookUp("missing")).value_or("")};
}
template <typename F> Lazy<size_t> retry(F Attempt) {
  for (int Left = 3;; --Left) {
    try {
      co_return co_await Attempt();
    } catch (...) {
      if (!Left)
        throw;
    }
  }
}
Lazy<int> serve(std::shared_ptr<Socket> S) {
  Request R = co_await parse(*S);
  auto Pending = handle(R);
  log(R.Path);
  Response Answer = co_await std::move(Pending);
  co_await retry([&] { return S->write(Answer.Text); });
  co_return Answer.Status;
}
int once() { return syncWait(serve(std::make_shared<Socket>())); }

struct Connection : std::enable_shared_from_this<Connection> {
  Lazy<int> run() {
    auto Self = shared_from_this();
    co_return (co_await Peer.readLine()).size();
  }
  Socket Peer;
};
int connect() { return syncWait(std::make_shared<Connection>()->run()); }
} // namespace server

namespace combinators {
Lazy<int> fetch(int N) { co_return N; }
Lazy<std::string> name(int N) { co_return std::to_string(N); }

template <typename... Ts> Lazy<std::tuple<Ts...>> all(Lazy<Ts>... Tasks) {
  co_return std::tuple<Ts...>{co_await Tasks...};
}
Lazy<std::vector<int>> all(std::vector<Lazy<int>> Tasks) {
  std::vector<int> Results;
  Results.reserve(Tasks.size());
  for (auto &Task : Tasks)
    Results.push_back(co_await Task);
  co_return Results;
}
template <typename F> Lazy<int> then(Lazy<int> First, F Next) {
  co_return Next(co_await First);
}
Lazy<int> timed(std::string Label, Lazy<int> Work) {
  log(Label);
  co_return co_await Work;
}
static Lazy<int> either(bool First) { return First ? fetch(1) : fetch(2); }

Lazy<int> uses(bool Flag) {
  auto [Number, Text] = co_await all(fetch(1), name(2));
  std::vector<Lazy<int>> Batch;
  Batch.push_back(fetch(3));
  Batch.emplace_back(fetch(4));
  Number += (co_await all(std::move(Batch))).size();
  Number += co_await then(fetch(5), [](int N) { return N + 1; });
  Number += co_await timed("outer", timed("inner", fetch(6)));
  Number += co_await (Flag ? fetch(7) : fetch(8));
  Number += co_await either(Flag);
  auto Work = fetch(9);
  Work = timed("again", std::move(Work));
  auto Local = [&](int N) -> Lazy<int> {
    co_return co_await fetch(N + Number);
  };
  co_return co_await Work + co_await Local(1);
}
int run() { return syncWait(uses(true)); }
} // namespace combinators

namespace pipelines {
Stream<int> count(int N) {
  for (int I = 0; I != N; ++I)
    co_yield I;
}
template <typename F> Stream<int> where(Stream<int> From, F Wanted) {
  for (int I : From)
    if (Wanted(I))
      co_yield I;
}
Stream<std::string> words(Stream<int> &From) {
  for (int I : From)
    co_yield std::to_string(I);
}
Stream<int> zip(Stream<int> A, Stream<int> B) {
  for (auto I = A.begin(), J = B.begin(); I != A.end() && J != B.end();
       ++I, ++J)
    co_yield *I + *J;
}

struct Parser {
  explicit Parser(Stream<int> Input)
      : Tokens(std::move(Input)), Next(Tokens.begin()) {}
  int take() {
    int Token = *Next;
    ++Next;
    ++Taken;
    return Token;
  }
  Stream<int> Tokens;
  Stream<int>::iterator Next;
  int Taken = 0;
};

int run() {
  int Sum = 0;
  for (int I : where(count(9), [](int N) { return N % 2; }))
    Sum += I;
  auto Numbers = count(3);
  for (const std::string &Word : words(Numbers))
    log(Word);
  for (int I : zip(count(2), count(3)))
    Sum += I;
  std::vector<int> Copy;
  std::ranges::copy(count(4), std::back_inserter(Copy));
  std::ranges::for_each(count(5), [&](int I) { Sum += I; });
  for (int I : count(6) | std::views::take(2))
    Sum += I;
  auto Squares = count(7);
  for (int I : Squares | std::views::transform([](int N) { return N * N; }))
    Sum += I;
  Parser P(count(8));
  return Sum + P.take() + P.Taken;
}
} // namespace pipelines

namespace holders {
Lazy<int> step(int N) { co_return N; }

int containers(bool Flag) {
  std::array<Lazy<int>, 2> Pair = {step(1), step(2)};
  int Sum = syncWait(std::move(Pair[0])) + syncWait(std::move(Pair.back()));
  std::optional<Lazy<int>> Maybe;
  Maybe.emplace(step(3));
  if (Flag)
    Maybe.reset();
  std::unordered_map<std::string, Lazy<int>> Named;
  Named.emplace("a", step(4));
  Named["b"] = step(5);
  for (auto &[Name, Task] : Named)
    Sum += Name.size() + syncWait(std::move(Task));
  std::map<int, Lazy<int>> ById;
  ById.try_emplace(1, step(6));
  if (auto Found = ById.find(1); Found != ById.end()) {
    Found->second.start();
    ById.erase(Found);
  }
  std::list<Lazy<int>> Running;
  Running.push_back(step(7));
  Running.remove_if([](const Lazy<int> &Task) { return Task.done(); });
  std::vector<Lazy<int>> Batch;
  Batch.push_back(step(8));
  while (!std::all_of(Batch.begin(), Batch.end(),
                      [](auto &Task) { return Task.done(); }))
    Batch.front().start();
  std::erase_if(Batch, [](auto &Task) { return Task.done(); });
  auto Boxed = std::make_unique<Lazy<int>>(step(9));
  Boxed->start();
  auto Both = std::make_pair(step(10), 1);
  return Sum + syncWait(std::move(Both.first)) + Both.second;
}

class RoundRobin {
public:
  void spawn(Lazy<int> Task) { Ready.push(std::move(Task)); }
  int run() {
    for (; !Ready.empty(); ++Turns) {
      Lazy<int> Next = std::move(Ready.front());
      Ready.pop();
      Next.start();
      if (!Next.done())
        Ready.push(std::move(Next));
    }
    return Turns;
  }

private:
  std::queue<Lazy<int>> Ready;
  int Turns = 0;
};

class Group {
public:
  explicit Group(std::string Name) : Name(std::move(Name)) {}
  ~Group() { wait(); }
  void add(Lazy<int> Task) {
    std::lock_guard Lock(Mutex);
    Tasks.push_back(std::move(Task));
  }
  void wait() {
    for (Lazy<int> &Task : Tasks)
      Task.start();
    Tasks.clear();
  }

private:
  std::string Name;
  std::mutex Mutex;
  std::deque<Lazy<int>> Tasks;
};

struct Job {
  std::string Name;
  int Priority;
  Lazy<int> Work;
};

struct Action {
  virtual ~Action() = default;
  virtual void run() = 0;
};
struct TaskAction : Action {
  explicit TaskAction(Lazy<int> Task) : Task(std::move(Task)) {}
  void run() override { Task.start(); }
  Lazy<int> Task;
};

int schedulers() {
  RoundRobin Loop;
  Loop.spawn(step(1));
  Loop.spawn(step(2));
  Group Workers("workers");
  Workers.add(step(3));
  Workers.add(step(4));
  std::vector<Job> Jobs;
  Jobs.push_back({"first", 2, step(5)});
  std::sort(Jobs.begin(), Jobs.end(),
            [](const Job &A, const Job &B) { return A.Priority < B.Priority; });
  for (Job &J : Jobs)
    J.Work.start();
  Job Logged = {"logged", 1, step(6)}; // expected-warning {{-escape]}}
  log(Logged.Name);
  auto OnHeap = std::make_unique<Job>();
  OnHeap->Work = step(7);
  OnHeap->Work.start();
  // expected-warning@+1 {{-escape]}}
  std::unique_ptr<Action> Erased = std::make_unique<TaskAction>(step(8));
  Erased->run();
  return Loop.run();
}

int closuresAndThreads() {
  auto Task = step(1);
  auto Poll = [&] { return Task.done(); };
  auto Owning = [Own = step(2)]() mutable { return syncWait(std::move(Own)); };
  auto Shared = std::make_shared<Lazy<int>>(step(3));
  std::function<void()> Callback = [Shared] { Shared->start(); };
  Callback();
  auto Remote = step(4);
  std::thread Worker([&] { Remote.start(); });
  Worker.join();
  std::jthread Scoped([Own = step(5)]() mutable { Own.start(); });
  auto Result =
      std::async(std::launch::async, [] { return syncWait(step(6)); });
  auto Moved = std::async(syncWait<int>, step(7));
  return Poll() + Owning() + Result.get() + Moved.get();
}
} // namespace holders
