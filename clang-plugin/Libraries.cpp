//===- Libraries.cpp - What is known of coroutine libraries ---------------===//
//
// `awaited=` and `awaited-arguments=` claim that a coroutine is destroyed by
// the end of the co_await's full-expression, and before its parent's frame is
// released. The comment on each entry says what in the library makes that so.
// `recycle` claims nothing, and serves every frame that has no slot. So a
// combinator that is left out costs a little time, and no allocation.
//
//===----------------------------------------------------------------------===//

#include "clang-plugin/Libraries.h"

using llvm::StringLiteral;

namespace must_elide {

// An awaitable owns its frame. await_transform moves it into the awaiter, which
// is a temporary of the parent. A context that is destroyed under a chain of
// awaits destroys the chain's root, and each frame then its child.
//
// The operands of `||` and `&&` are left out. Each runs in a chain of its own,
// whose completion handler owns the parent. In 1.22, a chain that has not yet
// started destroys that handler before the operand, so the claim would hold
// only on executors whose dispatch starts it at once.
//
// A slot takes its bytes for as long as its parent lives. The limit keeps an
// idle connection within a quarter of the memory that it has on stock Clang.
static constexpr StringLiteral Asio[] = {
    "awaited=asio::awaitable",
    "awaited=boost::asio::awaitable",
    "awaited-limit=512",
    "recycle=asio::awaitable",
    "recycle=boost::asio::awaitable",
};

// A Lazy hands its frame to the awaiter, which destroys it. collectAll and
// collectAllPara await each argument in a detached coroutine, which counts it
// as ended only after that, and they wait for all. The root of a chain is
// detached too, so nothing destroys a suspended parent.
static constexpr StringLiteral AsyncSimple[] = {
    "awaited=async_simple::coro::Lazy",
    "awaited-arguments=async_simple::coro::collectAll",
    "awaited-arguments=async_simple::coro::collectAllPara",
    "recycle=async_simple::coro::Lazy",
};

// A temporary Task hands its frame to a TaskOwnedAwaiter, which destroys it.
static constexpr StringLiteral CoAsync[] = {
    "awaited=co_async::Task",
    "recycle",
};

// No type of Cobalt's can be awaited=; see FalseClaims. Nor is one named for
// recycling: co_main, run and thread give them a pool that grows in chunks, and
// so calls the allocator less often than a cache of single blocks does. Plain
// `recycle` serves them where they have no pool, under BOOST_COBALT_NO_PMR.
static constexpr StringLiteral Cobalt[] = {
    "recycle",
};

// A task owns its frame, and the awaiter only refers to it. A temporary
// shared_task holds the only reference to its frame. when_all moves its
// arguments into its awaitable, waits for all, and returns only their results.
static constexpr StringLiteral CppCoro[] = {
    "awaited=cppcoro::task",
    "awaited=cppcoro::shared_task",
    "awaited-arguments=cppcoro::when_all",
    "recycle",
};

// A Task hands its frame to the awaiter, which destroys it in await_resume or,
// if co_nothrow or a cancellation skips that, with the parent. now_task wraps a
// Task. The functions from co_awaitTry to co_withExecutor return a wrapper that
// owns the task. The others keep it in their own frame until it has ended: on a
// timeout, or once collectAny has a winner, they cancel it and wait.
//
// co_invoke is left out, as it gives its arguments to a function that may keep
// them. The frame that it makes itself has a slot all the same.
//
// Each type below has an operator new that only calls the global one. A fiber
// of folly::fibers never changes threads, so it may make recycled frames.
static constexpr StringLiteral Folly[] = {
    "awaited=folly::coro::Task",
    "awaited=folly::coro::now_task",
    "awaited-arguments=folly::coro::co_awaitTry",
    "awaited-arguments=folly::coro::co_nothrow",
    "awaited-arguments=folly::coro::co_withCancellation",
    "awaited-arguments=folly::coro::co_withExecutor",
    "awaited-arguments=folly::coro::collectAll",
    "awaited-arguments=folly::coro::collectAllTry",
    "awaited-arguments=folly::coro::collectAny",
    "awaited-arguments=folly::coro::timeout",
    "recycle=folly::coro::Task",
    "recycle=folly::coro::now_task",
    "recycle=folly::coro::safe_task",
    "recycle=folly::coro::AsyncGenerator",
    "recycle=folly::coro::detail::BarrierTask",
    "recycle=folly::coro::detail::BlockingWaitTask",
    "recycle=folly::coro::detail::InlineTask",
    "recycle=folly::coro::detail::InlineTaskDetached",
    "recycle=folly::coro::detail::ViaCoroutine",
};

// A Promise owns its node, which for a coroutine is the frame. The awaiter
// takes the node, and drops it in await_resume or with the parent. To cancel is
// to drop the root. A fiber of KJ's never changes threads.
static constexpr StringLiteral KJ[] = {
    "awaited=kj::Promise",
    "recycle=kj::Promise",
};

// A task owns its frame, and the awaiter only refers to it.
static constexpr StringLiteral LibCoro[] = {
    "awaited=coro::task",
    "recycle",
};

// The awaited rule could serve elements_of, but only if yield_value were named,
// and the consumer of a generator of generators may keep what is yielded.
static constexpr StringLiteral StdGenerator[] = {
    "recycle=std::generator",
};

// Either task hands its frame to its awaiter, or to an operation state inside
// the awaiter. After a stop the parent is never resumed, and is destroyed with
// that awaiter. when_all keeps its children in its operation state.
static constexpr StringLiteral StdExec[] = {
    "awaited=exec::basic_task",
    "awaited=stdexec::task",
    "awaited-arguments=stdexec::when_all",
    "recycle=stdexec::task",
};

// A task destroys itself as it ends, before it resumes or posts its parent.
// Before 1.4 it did so afterwards, when another thread could have ended the
// parent. Nothing destroys a suspended task.
static constexpr StringLiteral TooManyCooks[] = {
    "awaited=tmc::task",
    "recycle=tmc::task",
};

static constexpr Library Libraries[] = {
    {"asio", "Asio 1.22 and 1.36; Boost 1.88 and 1.91", Asio},
    {"async_simple", "as in yalantinglibs 393e27e8", AsyncSimple},
    {"co_async", "642837e", CoAsync},
    {"cobalt", "Boost 1.88 and 1.91", Cobalt},
    {"cppcoro", "andreasbuhr's fork, b8e41b9", CppCoro},
    {"folly", "2026.01.19", Folly},
    {"kj", "Cap'n Proto 1.4.0, and v2 at 2c270958", KJ},
    {"libcoro", "277467f", LibCoro},
    {"std-generator", "libstdc++ 15", StdGenerator},
    {"stdexec", "e92245d5", StdExec},
    {"toomanycooks", "6f18dfd; unsafe before 1.4", TooManyCooks},
    {"yalantinglibs", "393e27e8", AsyncSimple},
};

llvm::ArrayRef<Library> knownLibraries() { return Libraries; }

namespace {
struct FalseClaim {
  StringLiteral Option;
  StringLiteral Reason;
};
} // namespace

static constexpr StringLiteral ChildDestroysParent =
    "when an io_context is destroyed under a suspended coroutine, that "
    "coroutine destroys the parent that would hold its frame";
static constexpr StringLiteral SpawnedGoesOn =
    "with a token such as use_promise, the coroutine goes on running when its "
    "parent stops waiting";

static constexpr FalseClaim FalseClaims[] = {
    {"awaited=boost::cobalt::generator", ChildDestroysParent},
    {"awaited=boost::cobalt::promise", ChildDestroysParent},
    {"awaited=boost::cobalt::task", ChildDestroysParent},
    {"awaited-arguments=asio::co_spawn", SpawnedGoesOn},
    {"awaited-arguments=async_simple::coro::collectAny",
     "the tasks that lose the race go on running"},
    {"awaited-arguments=boost::asio::co_spawn", SpawnedGoesOn},
    {"awaited-arguments=cppcoro::when_all_ready",
     "its result owns the tasks, and the caller may keep that"},
    {"awaited-arguments=folly::coro::detachOnCancel",
     "the task goes on running after a cancellation"},
    {"awaited-arguments=folly::coro::timed_wait",
     "the task goes on running after a timeout"},
};

llvm::StringRef whyClaimIsFalse(const NameOption &Option) {
  std::string Written = Option.str();
  for (const FalseClaim &Claim : FalseClaims)
    if (Claim.Option == Written)
      return Claim.Reason;
  return "";
}

} // namespace must_elide
