// must_elide_storage and MUST_ELIDE_IN are the same without the plugin.
// DEFINE: %{flags} = -Wall -Wextra -Wpedantic -Werror %s -o %t
// RUN: %elide %{flags} && %t
// RUN: %clangxx %{flags} && %t
// DEFINE: %{gcc} = g++ -std=c++20 -O2 -I %root/include -I %root/test/Inputs
// RUN: %if g++ %{ %{gcc} %{flags} && %t %}
// DEFINE: %{alone} = -fsyntax-only -include must_elide.hpp -xc++ /dev/null
// RUN: %clangxx -std=c++11 -Wall -Wextra -Wpedantic -Werror %{alone}

// Static storage is zeros, and no code runs for it.
// RUN: %elide -c %s -o %t.o && llvm-nm %t.o > %t.symbols
// RUN: FileCheck %s --implicit-check-not='{{_GLOBAL__sub|atexit}}' < %t.symbols
// CHECK: B Pool

#include "tasks.h"

#include <type_traits>

using Storage = must_elide_storage<512>;
constinit Storage Pool[2];

static_assert(sizeof(Storage) == 512 + 2 * sizeof(void *));
static_assert(!std::is_move_constructible_v<Storage>);
static_assert(!std::is_move_assignable_v<Storage>);

struct Immovable {
  Immovable(Immovable &&) = delete;
};
template <typename, typename> Immovable make();
int &reference();

static_assert(std::is_same_v<decltype(MUST_ELIDE_IN(Pool[0], make<int, int>())),
                             Immovable>);
static_assert(
    std::is_same_v<decltype(MUST_ELIDE_IN(Pool[0], reference())), int &>);

static Task<May> value(int N) { co_return N; }

int main() {
  int Next = 0;
  const int Seen = MUST_ELIDE_IN(Pool[Next++], value(Next)).run();
  EXPECT(Seen == 1 && Next == 1);
  EXPECT(!MUST_ELIDE_ACTIVE || Allocations == 0);
}
