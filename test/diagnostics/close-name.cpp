// A name that matches nothing draws a warning if the unit has one close to it.
// DEFINE: %{with} = %elide -fsyntax-only %s -fplugin-arg-must_elide
// DEFINE: %{means} = 2>&1 | FileCheck %s -DNAME
// RUN: %{with}-awaited=lib::coro::tsak %{means}=lib::coro::task
// RUN: %{with}-awaited=lib::coro::Task %{means}=lib::coro::task
// RUN: %{with}-always=lib::core::task %{means}=lib::coro::task
// RUN: %{with}-never=lib::task %{means}=lib::coro::task
// RUN: %{with}-awaited=task %{means}=lib::coro::task
// RUN: %{with}-awaited=lib::coro::detail::task %{means}=lib::coro::task
// RUN: %{with}-awaited=lib::jobs %{means}=lib::job
// RUN: %{with}-awaited-arguments=lib::whenany %{means}=lib::when_any
// RUN: %{with}-awaited-arguments=lib::task::on %{means}=lib::coro::task::on
// CHECK: warning: the name in '{{.*}}' matches nothing; did you mean '[[NAME]]'? [must-elide-policy]
// CHECK: close-name.cpp:{{.*}} note: '{{.*}}' is declared here

// RUN: not %{with}-strict -fplugin-arg-must_elide-awaited=task

// RUN: %{with}-awaited=lib::when_any 2>&1 | FileCheck %s --check-prefix=KIND
// RUN: %{with}-always=lib::opaque 2>&1 | FileCheck %s --check-prefix=KIND
// KIND: warning: the name in '{{.*}}' has no effect, as it is not known to be that of a class

// These may be in a header that this unit does not include.
// RUN: %{with}-awaited=other::task -Werror
// RUN: %{with}-awaited-arguments=lib::when_all -Werror
// RUN: %{with}-awaited=coro::task -Werror \
// RUN:   -fplugin-arg-must_elide-awaited=lib::coro::task

namespace lib {
namespace coro {
template <typename> struct task {
  task on(int);
};
} // namespace coro
using job = coro::task<void>;
template <typename T> using opaque = typename T::type;
void when_any(job, job);
} // namespace lib
