// REQUIRES: conda-libraries, compiler-rt
// DEFINE: %{flags} = %s -std=c++23 %conda-libstdcxx
// RUN: %stock %{flags} -o %t.stock
// RUN: %checked-library=std-generator %{flags} -o %t
// RUN: %t.stock | %t

#include "../Inputs/scenarios.h"

#include <generator>
#include <memory_resource>
#include <thread>
#include <vector>

using Numbers = std::generator<int>;
using std::ranges::elements_of;

static Numbers ones(int Count) {
  const Local Guard;
  if (Count < 0)
    throw Count;
  while (Count-- != 0)
    co_yield 1;
}

static Numbers walk(int Depth, int Leaves) {
  const Local Guard;
  if (Depth == 0) {
    co_yield elements_of(ones(Leaves));
    co_return;
  }
  co_yield elements_of(walk(Depth - 1, Leaves));
  co_yield elements_of(walk(Depth - 1, Leaves));
}

static Numbers doubled(Numbers Source) {
  for (int Number : Source)
    co_yield 2 * Number;
}

static std::generator<Numbers> rows() {
  for (int Count = 1; Count <= 3; ++Count)
    co_yield ones(Count);
}

static std::pmr::generator<int> inArena(std::allocator_arg_t,
                                        std::pmr::polymorphic_allocator<> Arena,
                                        int Depth) {
  co_yield 1;
  if (Depth != 0)
    co_yield elements_of(inArena(std::allocator_arg, Arena, Depth - 1));
}

static int sum(auto Source) {
  int Sum = 0;
  for (int Number : Source)
    Sum += Number;
  return Sum;
}

int main() {
  scenario("mix", 0, [] {
    EXPECT(sum(walk(6, 2)) == 128);
    EXPECT(sum(doubled(doubled(ones(3)))) == 12);
  });
  scenario("exception", 100, [] {
    try {
      sum(walk(12, -1));
      EXPECT(false);
    } catch (int Thrown) {
      EXPECT(Thrown == -1);
    }
  });
  scenario("dropped while suspended", 0,
           [] { EXPECT(*walk(6, 2).begin() == 1); });
  scenario("kept by the consumer", 100, [] {
    std::vector<Numbers> Kept;
    for (Numbers &&Row : rows())
      Kept.push_back(std::move(Row));
    EXPECT(sum(std::move(Kept.front())) == 1);
  });
  // These frames are more than a thread would keep.
  scenario("own allocator", 100, [] {
    static char Bytes[1 << 22];
    std::pmr::monotonic_buffer_resource Arena(Bytes, sizeof(Bytes));
    EXPECT(sum(inArena(std::allocator_arg, &Arena, 3000)) == 3001);
  });
  uncounted([] {
    Numbers Walk = walk(3, 1);
    EXPECT(*Walk.begin() == 1);
    std::thread([Moved = std::move(Walk)] {}).join();
  });
}
