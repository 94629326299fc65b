#include "jobs.h"

template <typename Element> static Job fill(int Index) {
  Element Values[8];
  for (Element &Value : Values)
    Value = static_cast<Element>(Index);
  co_await std::suspend_never();
  co_return static_cast<int>(Values[Index]);
}

static Job (*const volatile Unseen[])(int) = {fill<int>, fill<double>};

static Job all() {
  int Sum = co_await fill<int>(1);
  Sum += co_await fill<double>(2);
  for (const auto &Fill : Unseen)
    Sum += co_await Fill(3);
  co_return Sum;
}

int main() { EXPECT(finish(all()) == 9); }
