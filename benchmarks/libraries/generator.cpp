// options: always=std::generator

#include "Count.h"

#include <generator>
#include <ranges>

using Numbers = std::generator<long>;
using std::ranges::elements_of;

static long Total = 0;

[[gnu::noinline]] static void add(long Value) {
  Total += Value;
  asm volatile("" : : : "memory");
}
[[gnu::noinline]] static void addByReference(const long &Value) {
  asm volatile("" : : "r"(&Value) : "memory");
  Total += Value;
}

static Numbers upTo(long Count) {
  for (long I = 0; I != Count; ++I)
    co_yield opaque(I);
}
static Numbers scaled(Numbers Source) {
  for (const long Value : Source)
    co_yield 3 * Value;
}
static Numbers halves(long Count) {
  co_yield elements_of(upTo(Count / 2));
  co_yield elements_of(upTo(Count / 2));
}

[[gnu::always_inline]] static long mix(long Sum, long Value) {
  return (31 * Sum + Value) & 0xffffff;
}

#define MIX_ALL(...)                                                           \
  [Count] {                                                                    \
    long Sum = 0;                                                              \
    for (const long Value : __VA_ARGS__)                                       \
      Sum = mix(Sum, Value);                                                   \
    return Sum;                                                                \
  }

int main() {
  namespace views = std::views;
  const long Count = opaque(100'000);
  count("a plain loop", Count,
        MIX_ALL(views::iota(0L, Count) | views::transform(opaque)));
  count("one generator", Count, MIX_ALL(upTo(Count)));
  count("one, with a call for each value", Count, [Count] {
    for (const long Value : upTo(Count))
      add(Value);
    return Total;
  });
  count("the same by reference", Count, [Count] {
    for (const long &Value : upTo(Count))
      addByReference(Value);
    return Total;
  });
  count("through filter and transform", Count,
        MIX_ALL(upTo(Count) | views::filter([](long X) { return X % 3 != 0; }) |
                views::transform([](long X) { return 2 * X; })));
  count("three in a row", Count, MIX_ALL(scaled(scaled(upTo(Count)))));
  count("nested by elements_of", Count, MIX_ALL(halves(Count)));
}
