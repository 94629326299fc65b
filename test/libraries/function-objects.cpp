// The name of a function object stands for its call operator, however the
// library has declared it, and for no other object's.
// DEFINE: %{with} = %elide -Werror -c %s -o %t.o -Rpass=^must-elide$ 2>&1 \
// DEFINE:   -fplugin-arg-must_elide-awaited=Task \
// DEFINE:   -fplugin-arg-must_elide-awaited-arguments
// DEFINE: %{elides} = FileCheck %s --implicit-check-not=remark: --check-prefix
// RUN: %{with}=lib::Directed | %{elides} DIRECTED
// RUN: %{with}=lib::Befriended | %{elides} BEFRIENDED
// RUN: %{with}=lib::Inherited | %{elides} INHERITED
// RUN: %{with}=lib::Used | %{elides} USED
// RUN: %{with}=lib::Templated | %{elides} TEMPLATED
// RUN: %{with}=lib::Closure | %{elides} CLOSURE
// RUN: %{with}=lib::detail::DirectedFn | %{elides} DIRECTED
// RUN: %{with}=lib::onlyFriend | %{elides} FRIEND

// A hidden friend does not keep the plugin from saying that a name is no use.
// RUN: not %{with}=lib::Pointer | FileCheck %s --check-prefix=POINTER
// POINTER: error: the name in 'awaited-arguments=lib::Pointer' has no effect
// POINTER-NEXT: note: 'Pointer' is declared here
// POINTER-NEXT: inline constexpr auto Pointer

#include "tasks.h"

using Job = Task<NoPolicy>;

namespace lib {
// NOLINTBEGIN(readability-identifier-naming): they share the objects' names.
struct Token {
  friend void Befriended(Token) {}
  friend void Pointer(Token) {}
  friend Job &onlyFriend(Token, Job &&Work) { return static_cast<Job &>(Work); }
};
// NOLINTEND(readability-identifier-naming)

namespace detail {
// NOLINTNEXTLINE(bugprone-crtp-constructor-accessibility)
template <typename> struct Passes {
  Job &operator()(Job &&Work) const { return static_cast<Job &>(Work); }
};
struct DirectedFn {
  Job &operator()(Job &&Work) const { return static_cast<Job &>(Work); }
};
struct InheritedFn : Passes<InheritedFn> {};
struct UsedFn : private Passes<UsedFn> {
  using Passes::operator();
};
template <typename> struct TemplatedFn : Passes<long> {};
inline Job &pass(Job &&Work) { return static_cast<Job &>(Work); }
} // namespace detail

namespace objects {
inline constexpr detail::DirectedFn Directed;
inline constexpr detail::Passes<int> Befriended;
inline constexpr auto Pointer = &detail::pass;
} // namespace objects
using namespace objects;

inline constexpr detail::InheritedFn Inherited;
inline constexpr detail::UsedFn Used;
template <typename T> inline constexpr detail::TemplatedFn<T> Templated;
inline constexpr auto Closure = [](Job &&Work) -> Job & {
  return static_cast<Job &>(Work);
};
inline constexpr auto Unnamed = [](Job &&Work) -> Job & {
  return static_cast<Job &>(Work);
};
} // namespace lib

static Job leaf() { co_return 0; }

Job awaits() {
  // DIRECTED: :[[#@LINE+1]]:{{.*}} remark: 'leaf' elided
  co_await lib::Directed(leaf());
  // BEFRIENDED: :[[#@LINE+1]]:{{.*}} remark: 'leaf' elided
  co_await lib::Befriended(leaf());
  // INHERITED: :[[#@LINE+1]]:{{.*}} remark: 'leaf' elided
  co_await lib::Inherited(leaf());
  // USED: :[[#@LINE+1]]:{{.*}} remark: 'leaf' elided
  co_await lib::Used(leaf());
  // TEMPLATED: :[[#@LINE+1]]:{{.*}} remark: 'leaf' elided
  co_await lib::Templated<int>(leaf());
  // CLOSURE: :[[#@LINE+1]]:{{.*}} remark: 'leaf' elided
  co_await lib::Closure(leaf());
  // FRIEND: :[[#@LINE+1]]:{{.*}} remark: 'leaf' elided
  co_await onlyFriend(lib::Token(), leaf());
  co_await lib::Unnamed(leaf());
  co_await lib::Pointer(leaf());
  co_return 0;
}
