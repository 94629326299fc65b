// `never` keeps allocations that LLVM would remove, also of the global new.
// RUN: %run-levels %s

#include "tasks.h"

volatile int News = 0, Deletes = 0;
void *operator new(size_t Bytes) {
  News = News + 1;
  return malloc(Bytes);
}
void operator delete(void *Block) noexcept {
  Deletes = Deletes + 1;
  free(Block);
}

template <typename Policy> struct Eager {
  struct promise_type : Policy {
    Eager get_return_object() { return {}; }
    std::suspend_never initial_suspend() { return {}; }
    std::suspend_never final_suspend() noexcept { return {}; }
    void return_void() {}
    void unhandled_exception() {}
  };
};
template <typename Policy> Eager<Policy> withoutSuspension() { co_return; }
template <typename Policy> Generator<Policy> one() { co_yield 1; }

int main() {
  withoutSuspension<Never>();
  MUST_NOT_ELIDE(withoutSuspension<May>());
  auto *Pointer = withoutSuspension<Never>;
  Pointer();
  MUST_ELIDE(withoutSuspension<Never>());
  EXPECT(News == 3 && Deletes == 3);

  EXPECT_ALLOCATIONS(1, EXPECT(*one<Never>().begin() == 1));
  EXPECT_ALLOCATIONS(1, EXPECT(*MUST_NOT_ELIDE(one<Always>()).begin() == 1));
  EXPECT_ALLOCATIONS(0, EXPECT(*MUST_ELIDE(one<Never>()).begin() == 1));
  EXPECT(Allocations == Releases);
}
