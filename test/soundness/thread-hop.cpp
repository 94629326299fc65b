// What an elided coroutine has learnt of its thread stays true of that thread,
// though its code is inlined into a coroutine that moves to another.
// RUN: %run-levels %s -pthread -fplugin-arg-must_elide-verify

#include "Inputs/questions.h"

template <int Kind, typename Policy>
[[gnu::noinline]] static Generator<Policy> hop(uintptr_t &Before) {
  const uintptr_t Answer = askByCoroutine<Kind>();
  co_yield 0;
  Before = Answer;
}

template <int Kind, typename Policy> static void expectFirstThread() {
  uintptr_t Before = 0;
  Generator<Policy> Hopper = hop<Kind, Policy>(Before);
  Hopper.begin();
  auto Resume = [](void *Frame) -> void * {
    std::coroutine_handle<>::from_address(Frame).resume();
    return nullptr;
  };
  pthread_t Other;
  EXPECT(!pthread_create(&Other, nullptr, Resume, Hopper.Handle.address()));
  pthread_join(Other, nullptr);
  EXPECT(Before == ask<Kind>());
}

template <typename Policy> static void tryAllKinds() {
  expectFirstThread<0, Policy>();
  expectFirstThread<1, Policy>();
  expectFirstThread<2, Policy>();
  expectFirstThread<3, Policy>();
}

int main() {
  tryAllKinds<NoPolicy>();
  tryAllKinds<Always>();
}
