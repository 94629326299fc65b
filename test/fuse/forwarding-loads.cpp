// A load that LLVM has made early promises nothing to a later one.
// RUN: %run-levels %s

#include "tasks.h"

struct Either {
  bool IsFlag;
  union {
    bool Flag;
    unsigned char Byte;
  };
};
static Either *volatile Last;

[[gnu::noinline]] static void fill(Either &Value) {
  Value.IsFlag = opaque(0);
  Value.Byte = opaque(200);
  Last = &Value;
}

static AwaitedTask<> child(int N) { co_return N; }

static Task<Never> parent() {
  Either Value;
  fill(Value);
  const int Flag = opaque(Value.IsFlag && Value.Flag);
  const int Half = opaque(Value.Byte / 2);
  co_return Half + co_await child(Flag);
}

int main() { EXPECT(parent().run() == 100); }
