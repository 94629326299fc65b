// Elements move between containers, the library's and the user's own.
// RUN: %verify %s

#include "tasks.h"

#include <algorithm>
#include <list>
#include <memory>
#include <vector>

using T = Task<Always>;
T leaf() { co_return 1; }

void algorithms(std::vector<T> &Out, std::list<T> &List) {
  std::vector<T> Moved, Mapped, Filled;
  Moved.push_back(leaf()); // expected-warning {{-escape]}}
  std::ranges::move(Moved, std::back_inserter(Out));
  Mapped.push_back(leaf()); // expected-warning {{-escape]}}
  std::transform(Mapped.begin(), Mapped.end(), Out.begin(),
                 [](T &Task) { return std::move(Task); });
  Filled.push_back(leaf());
  std::move(Out.begin(), Out.end(), std::back_inserter(Filled));
  std::list<T> Spliced;
  Spliced.push_back(leaf()); // expected-warning {{-escape]}}
  List.splice(List.end(), Spliced);
}

struct Connection : std::enable_shared_from_this<Connection> {
  T Reader;
};
void shared(std::shared_ptr<void> &KeepAlive) {
  auto Made = std::make_shared<Connection>();
  Made->Reader = leaf(); // expected-warning {{-escape]}}
  KeepAlive = Made->shared_from_this();
}

class Stack {
  T *Data = static_cast<T *>(malloc(8 * sizeof(T)));
  int Size = 0;

public:
  ~Stack() {
    std::destroy_n(Data, Size);
    free(Data);
  }
  void push(T Task) { new (Data + Size++) T(std::move(Task)); }
  T &top() { return Data[Size - 1]; }
};

void own(T &Out, bool Flag) {
  Stack Stays, Emptied;
  Stays.push(leaf());
  if (Flag)
    Stays.push(leaf()); // expected-warning {{-escape]}}
  Emptied.push(leaf()); // expected-warning {{-escape]}}
  Out = std::move(Emptied.top());
}
