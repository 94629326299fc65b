// An option may name a class by an alias, and then means just what that does.
// DEFINE: %{with} = %elide -Werror -c %s -o %t.o -Rpass=must-elide 2>&1 \
// DEFINE:   -fplugin-arg-must_elide
// DEFINE: %{elides} = FileCheck %s --implicit-check-not=remark: --check-prefixes
// RUN: %{with}-always=lib::detail::Basic | %{elides} INT,CHAR,EAGER,BOXED
// RUN: %{with}-always=brief::detail::Basic | %{elides} INT,CHAR,EAGER,BOXED
// RUN: %{with}-always=user::Basic | %{elides} INT,CHAR,EAGER,BOXED
// RUN: %{with}-always=open::Basic | %{elides} INT,CHAR,EAGER,BOXED
// RUN: %{with}-always=lib::Any | %{elides} INT,CHAR,EAGER,BOXED
// RUN: %{with}-always=brief::Lazy | %{elides} INT,CHAR,BOXED
// RUN: %{with}-always=lib::LazyInt | %{elides} INT
// RUN: %{with}-always=lib::Types::Int | %{elides} INT
// RUN: %{with}-always=lib::LazyBox | %{elides} BOXED
// RUN: %{with}-awaited=lib::LazyInt -DAWAITS | %{elides} AWAITED
// RUN: %{with}-awaited=lib::Lazy -DAWAITS \
// RUN:   -fplugin-arg-must_elide-awaited-arguments=lib::LazyInt::on \
// RUN:   | %{elides} AWAITED,MEMBER
// RUN: %{with}-awaited=lib::Lazy -DAWAITS \
// RUN:   -fplugin-arg-must_elide-awaited-arguments=brief::pass \
// RUN:   | %{elides} AWAITED,PASSED

#include "tasks.h"

namespace lib {
inline namespace v2 {
namespace detail {
template <typename T, bool IsLazy>
struct Basic : TaskBase<TaskPromise<Basic<T, IsLazy>, NoPolicy>> {
  using TaskBase<TaskPromise<Basic, NoPolicy>>::TaskBase;
  Basic &on(int) { return *this; }
};
template <typename T> T &pass(T &&Work) { return Work; }
} // namespace detail

template <typename> struct Box {};
template <typename T, bool IsLazy> using Any = detail::Basic<T, IsLazy>;
template <typename T> using Lazy = Any<T, true>;
template <typename T> using LazyBox = Lazy<Box<T>>;
using LazyInt = Lazy<int>;
struct Types {
  typedef LazyInt Int;
};
using detail::pass; // NOLINT(misc-unused-using-decls)
} // namespace v2
} // namespace lib

namespace brief = lib; // NOLINT(misc-unused-alias-decls)
namespace user {
using lib::detail::Basic; // NOLINT(misc-unused-using-decls)
} // namespace user
namespace open {
using namespace lib::detail;
} // namespace open

lib::Lazy<int> lazyInt() { co_return 0; }
lib::Lazy<char> lazyChar() { co_return 0; }
lib::Any<int, false> eager() { co_return 0; }
lib::LazyBox<int> boxed() { co_return 0; }

void calls() {
  // INT-DAG: remark: 'lazyInt' elided: {{.*}} 'calls'
  lazyInt();
  // CHAR-DAG: remark: 'lazyChar' elided: {{.*}} 'calls'
  lazyChar();
  // EAGER-DAG: remark: 'eager' elided
  eager();
  // BOXED-DAG: remark: 'boxed' elided
  boxed();
}

#ifdef AWAITS
Task<NoPolicy> awaits() {
  // AWAITED-DAG: :[[#@LINE+1]]:12: remark: 'lazyInt' elided
  co_await lazyInt();
  co_await eager();
  // MEMBER-DAG: :[[#@LINE+1]]:12: remark: 'lazyInt' elided
  co_await lazyInt().on(0);
  co_await lazyChar().on(0);
  // PASSED-DAG: :[[#@LINE+1]]:22: remark: 'lazyInt' elided
  co_await lib::pass(lazyInt());
  co_return 0;
}
#endif
