// `library=` on a stand-in for Asio, whose promise has its own operator new.
// DEFINE: %{with} = %elide -Werror -c %s -o %t.o -Rpass=^must-elide$ 2>&1 \
// DEFINE:   -Rpass-missed=^must-elide$ -fplugin-arg-must_elide
// DEFINE: %{then} = -fplugin-arg-must_elide
// DEFINE: %{says} = FileCheck %s --implicit-check-not=nothing --check-prefixes

// The entry also has names in `boost`, which are close to those here.
// RUN: %{with}-library=asio | %{says} SLOT,RECYCLED

// Later options override it, and earlier ones do not.
// RUN: %{with}-library=asio %{then}-frame-stack=all | %{says} SLOT,STACK
// RUN: %{with}-frame-stack=all %{then}-library=asio | %{says} SLOT,RECYCLED
// RUN: %{with}-library=asio %{then}-frame-stack=off | %{says} SLOT,RECYCLED
// RUN: %{with}-library=asio %{then}-awaited-limit=8 | %{says} LIMIT,RECYCLED
// RUN: %{with}-recycle=asio::awaitable %{then}-library=asio \
// RUN:   %{then}-frame-stack=all | %{says} SLOT,RECYCLED

// A library that the unit does not use draws one remark.
// RUN: %{with}-library=folly %{then}-library=asio | %{says} UNUSED,SLOT,RECYCLED
// UNUSED: remark: the name in 'library=folly' matches nothing

// RUN: not %{with}-library=boost | FileCheck %s --check-prefix=UNKNOWN
// RUN: not %{with}-library= | FileCheck %s --check-prefix=UNKNOWN
// UNKNOWN: error: unknown library in must-elide option 'library={{.*}}'; the libraries are asio, {{.*}}, folly, kj,

#include "tasks.h"

namespace asio {
// NOLINTNEXTLINE(readability-identifier-naming)
struct awaitable : TaskBase<TaskPromise<awaitable, NoPolicy>> {
  using TaskBase::TaskBase;
};
} // namespace asio

static asio::awaitable child() { co_return 1; }
asio::awaitable elsewhere();

asio::awaitable parent() {
  // SLOT-DAG: :[[#@LINE+2]]:{{.*}} 'child' elided
  // LIMIT-DAG: :[[#@LINE+1]]:{{.*}} 'child' {{.*}}awaited-limit
  co_await child();
  // RECYCLED-DAG: :[[#@LINE+2]]:{{.*}} 'elsewhere' {{.*}}recycled
  // STACK-DAG: :[[#@LINE+1]]:{{.*}} 'elsewhere' {{.*}}frame stack
  co_return co_await elsewhere();
}
