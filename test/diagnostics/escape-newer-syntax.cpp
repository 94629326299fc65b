// The analysis follows an object through the syntax of C++20 and later.
// RUN: %verify %s -std=c++26

#include "tasks.h"

#include <functional>
#include <optional>
#include <tuple>
#include <utility>
#include <variant>
#include <vector>

using T = Task<Always>;
T leaf() { co_return 1; }
T Global;

struct Job {
  T Task;
  std::optional<int> Label;
  void publish(this Job &&Self) { Global = std::move(Self.Task); }
  T take(this auto Self) { return std::move(Self.Task); }
};
struct Sink {
  static void operator()(T Task) { Global = std::move(Task); }
  T &operator[](int, int) { return Global; }
};
template <typename... Ts> void keepFirst(Ts... Tasks) {
  Global = std::move(Tasks...[0]);
}
template <typename... Ts> void keepAll(Ts... Tasks) {
  [... Own = std::move(Tasks)] mutable { ((Global = std::move(Own)), ...); }();
}

void members(std::optional<int> &Label) {
  Job{.Task = leaf()}.publish(); // expected-warning {{-escape]}}
  Global = Job(leaf()).take();   // expected-warning {{-escape]}}
  Sink()(leaf());                // expected-warning {{-escape]}}
  Sink()[1, 2] = leaf();         // expected-warning {{-escape]}}
  Global = auto(leaf());         // expected-warning {{-escape]}}
  keepFirst(leaf(), 1);          // expected-warning {{-escape]}}
  keepAll(leaf());               // expected-warning {{-escape]}}
  Job Stays(leaf(), 1);
  Label = std::move(Stays.Label);
}

void bindings(Job &Outer, std::optional<int> &Out) {
  auto [Task, Label] = Job{leaf(), 1}; // expected-warning {{-escape]}}
  [&] { Global = std::move(Task); }();
  auto [Stays, Leaves] = Job{leaf(), 1};
  Out = std::move(Leaves);
  auto [First, Second] = std::tuple(1, leaf()); // expected-warning {{-escape]}}
  Global = std::move(Second);
  auto &[Target, Unused] = Outer;
  Target = leaf(); // expected-warning {{-escape]}}
  std::tie(Global, First) =
      std::pair(leaf(), 1); // expected-warning {{-escape]}}
}

void closures(std::move_only_function<int()> &Out, std::vector<Job> &Jobs) {
  Out = [Task = leaf()] { return Task.run(); }; // expected-warning {{-escape]}}
  Out = std::bind_front(&T::run, leaf());       // expected-warning {{-escape]}}
  Jobs.emplace_back(leaf(), 1);                 // expected-warning {{-escape]}}
  T Named = leaf();                             // expected-warning {{-escape]}}
  [&](this auto &&) { Global = std::move(Named); }();
  std::variant<int, T> Either = leaf(); // expected-warning {{-escape]}}
  std::visit(
      []<typename V>(V &Value) {
        if constexpr (__is_same(V, T))
          Global = std::move(Value);
      },
      Either);
  auto Give = [Task = leaf()] mutable { // expected-warning {{-escape]}}
    return std::move(Task);
  };
  Global = std::invoke(Give);
}
