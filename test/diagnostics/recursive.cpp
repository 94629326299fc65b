// RUN: %verify -O0 %s
// RUN: %verify -O2 %s

#include "tasks.h"

Task<Always> itself(int N) {
  // expected-warning-re@+1 {{call to 'itself': {{.*}} [must-elide-recursive]}}
  co_return N ? co_await itself(N - 1) : 0;
}

// Each call on the cycle is reported, and no call into it.
Task<Always> odd(int N);
Task<Always> even(int N) {
  co_return N ? co_await odd(N - 1) : 1; // expected-warning {{-recursive]}}
}
Task<Always> odd(int N) {
  co_return N ? co_await even(N - 1) : 0; // expected-warning {{-recursive]}}
}
int entry() { return even(4).run(); }

Task<Always> viaForwarder(int N);
static Task<Always> forwarder(int N) {
  return viaForwarder(N); // expected-warning {{-recursive]}}
}
Task<Always> viaForwarder(int N) { co_return co_await forwarder(N); }

// One call that allocates breaks the cycle.
Task<Always> broken(int N) { co_return co_await MUST_NOT_ELIDE(broken(N)); }

// The awaited rule asks for no guarantee.
AwaitedTask<> awaited(int N) { co_return co_await awaited(N); }

// One warning serves all instantiations.
template <typename T> Task<Always> generic() {
  co_return co_await generic<T>(); // expected-warning {{-recursive]}}
}
int both() { return generic<int>().run() + generic<long>().run(); }
