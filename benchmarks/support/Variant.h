// All that differs in the source from one variant to another.

#ifndef BENCHMARKS_VARIANT_H
#define BENCHMARKS_VARIANT_H

#include "FreeList.h"

#include <must_elide.hpp>

#ifdef VARIANT_ATTRIBUTE
#define AWAITED_TYPE [[clang::coro_await_elidable]]
#define AWAITED_ARGUMENT [[clang::coro_await_elidable_argument]]
#elif defined(VARIANT_UNMARKED)
#define AWAITED_TYPE
#define AWAITED_ARGUMENT
#else
#define AWAITED_TYPE MUST_ELIDE_AWAITED
#define AWAITED_ARGUMENT MUST_ELIDE_AWAITED
#endif

/// The base of every promise, which says how its frames are allocated.
#ifdef VARIANT_FREE_LIST
using FrameAllocation = FreeListAllocation;
#else
struct FrameAllocation {};
#endif

struct NoPolicy {};

/// Only the plugin reads a policy.
struct AlwaysPolicy {
  static constexpr std::coro_elision must_elide() {
    return std::coro_elision::always;
  }
};

#endif // BENCHMARKS_VARIANT_H
