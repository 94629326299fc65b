// options: awaited=kj::Promise

#include "Chain.h"

#include <kj/async.h>

int main() {
  using Task = kj::Promise<long>;
  kj::EventLoop Loop;
  kj::WaitScope Scope(Loop);
  countChains("Promise", [&](long Rounds) {
    return repeat<Task, Task>(Rounds).wait(Scope);
  });
}
