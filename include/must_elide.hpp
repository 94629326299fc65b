// Control over where coroutine frames live, after WG21 P2477R3.
//
// Without the must-elide plugin everything here compiles and changes nothing.

#ifndef MUST_ELIDE_HPP
#define MUST_ELIDE_HPP

// P2477R3 puts this name in namespace std.
namespace std {

/// The answer of a policy, `promise_type::must_elide`.
enum class coro_elision {
  may,    ///< The optimiser chooses.
  always, ///< The frame lives in the caller.
  never,  ///< The frame is allocated.
};

} // namespace std

/// 1 under the plugin, else 0.
#if defined(__has_attribute)
#if __has_attribute(must_elide_awaited)
#define MUST_ELIDE_ACTIVE 1
#endif
#endif
#ifndef MUST_ELIDE_ACTIVE
#define MUST_ELIDE_ACTIVE 0
#endif

#if MUST_ELIDE_ACTIVE

/// The plugin looks for these on the left of a comma, which keeps the type and
/// value category of the call on its right.
enum class must_elide_request { always, never };

/// This call is `always`, whatever its policy or the escape analysis says.
#define MUST_ELIDE(...)                                                        \
  (static_cast<void>(::must_elide_request::always), __VA_ARGS__)

/// This call is `never`, whatever its policy says.
#define MUST_NOT_ELIDE(...)                                                    \
  (static_cast<void>(::must_elide_request::never), __VA_ARGS__)

/// On a task type: when a call that returns it is the operand of `co_await`,
/// the coroutine is destroyed by the end of that full-expression. On a
/// parameter: the argument counts as awaited when the call is. On a member
/// function: the object does.
#define MUST_ELIDE_AWAITED __attribute__((must_elide_awaited))

/// On a function: its frame, nested frames included, fits in this many bytes.
/// A caller that cannot see the body gives it a slot of that size. On a virtual
/// function it binds every overrider.
#define MUST_ELIDE_FRAME(...) __attribute__((must_elide_frame((__VA_ARGS__))))

#else

/// Lets the plugin refuse a header or module that was precompiled without it.
enum class must_elide_inactive {};

#define MUST_ELIDE(...) (__VA_ARGS__)
#define MUST_NOT_ELIDE(...) (__VA_ARGS__)
#define MUST_ELIDE_AWAITED
#define MUST_ELIDE_FRAME(...)

#endif

/// A part of must_elide_storage. Each frame has a word that is null once its
/// coroutine is destroyed. `word` is that of a live frame, unless it points to
/// itself; then a list of such words starts two pointers after it.
#ifdef __GNUC__
__attribute__((cold, noinline))
#endif
inline bool must_elide_is_occupied(void *const *word) noexcept {
  if (*word != static_cast<const void *>(word))
    return true;
  for (word += 2; *word; ++word)
    if (*static_cast<void *const *>(*word))
      return true;
  return false;
}

/// Room for a frame of up to `Bytes` bytes, nested frames included. It must
/// outlive the coroutine that MUST_ELIDE_IN puts in it: if it ends or is reused
/// before that is destroyed, the program aborts.
template <decltype(sizeof 0) Bytes> class must_elide_storage {
  static_assert(Bytes > 0, "must_elide_storage needs at least one byte");

public:
  constexpr must_elide_storage() noexcept : empty_() {}
  must_elide_storage(const must_elide_storage &) = delete;
  must_elide_storage &operator=(const must_elide_storage &) = delete;

#ifdef __cpp_constexpr_dynamic_alloc
  // Static storage lasts as long as the program. As its destruction is a
  // constant expression, no destructor has to be registered at run time.
  constexpr ~must_elide_storage() {
    if (!__builtin_is_constant_evaluated())
      check_end();
  }
#else
  ~must_elide_storage() { check_end(); }
#endif

private:
  // `check_` is called only to abort, since the library that has it may be
  // unloaded once its coroutines are destroyed.
#ifdef __clang__
  // The pass makes the function, and gives it no type that these could check.
  __attribute__((no_sanitize("cfi-icall", "function", "kcfi")))
#endif
  void check_end() noexcept {
    if (occupied_ && *occupied_ && ::must_elide_is_occupied(occupied_))
      check_(this, nullptr, 0);
  }

  // Only the pass writes these members. docs/marks.md fixes their layout.
  void *const *occupied_ = nullptr;
  void (*check_)(void *, const char *, decltype(Bytes)) = nullptr;
  union {
    char empty_;
    alignas(2 * sizeof(void *)) unsigned char bytes_[Bytes];
  };
};

/// The plugin looks for a call to this on the left of a comma.
template <decltype(sizeof 0) Bytes>
constexpr void *
must_elide_address(must_elide_storage<Bytes> &storage) noexcept {
  return &storage;
}

/// This call is `always`, and its frame lives in a must_elide_storage. That is
/// evaluated once, before the call.
#define MUST_ELIDE_IN(storage, ...)                                            \
  (static_cast<void>(::must_elide_address(storage)), MUST_ELIDE(__VA_ARGS__))

#endif // MUST_ELIDE_HPP
