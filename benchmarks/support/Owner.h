// The base of return objects that own their frames.

#ifndef BENCHMARKS_OWNER_H
#define BENCHMARKS_OWNER_H

#include <coroutine>
#include <utility>

/// Destroys the frame of \p Promise. A promise returns one by `return {*this}`.
template <class Promise> class Owner {
public:
  using promise_type = Promise;
  using Handle = std::coroutine_handle<Promise>;

  Owner(Promise &Of) noexcept : Self(Handle::from_promise(Of)) {}
  Owner(Owner &&Other) noexcept : Self(std::exchange(Other.Self, nullptr)) {}
  ~Owner() {
    if (Self)
      Self.destroy();
  }

protected:
  Handle Self;
};

#endif // BENCHMARKS_OWNER_H
