// The macros keep type and value category, with the plugin and without it.
// DEFINE: %{flags} = -Wall -Wextra -Wpedantic -Werror -fsyntax-only %s
// RUN: %elide %{flags} -DACTIVE=1
// RUN: %clangxx %{flags}
// RUN: %if g++ %{ g++ -std=c++20 -I %root/include -I %root/test/Inputs %{flags} %}

#include "tasks.h"

#include <type_traits>

#ifndef ACTIVE
#define ACTIVE 0
#endif
static_assert(MUST_ELIDE_ACTIVE == ACTIVE);

struct Immovable {
  Immovable(Immovable &&) = delete;
};
template <typename, typename> Immovable make();
int &reference();

static_assert(
    std::is_same_v<decltype(MUST_ELIDE(make<int, int>())), Immovable>);
static_assert(std::is_same_v<decltype(MUST_NOT_ELIDE(reference())), int &>);

Immovable withoutMove() { return MUST_ELIDE(make<int, int>()); }
void parameter(MUST_ELIDE_AWAITED Task<May>);
