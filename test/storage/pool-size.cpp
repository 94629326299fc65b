// One build gives the size that holds all tasks of a pool, and says where each
// that does not fit is started.

// RUN: %elide -O0 -c %s -o %t.o -DBYTES=256 2>&1 | FileCheck %s --implicit-check-not='{{warning:|note:}}'
// RUN: %elide -O2 -c %s -o %t.o -DBYTES=256 2>&1 | FileCheck %s --implicit-check-not='{{warning:|note:}}'
// RUN: %elide -O2 -c %s -o %t.o -DBYTES=1024 -Werror

#include "tasks.h"

#ifndef BYTES
#define BYTES 256
#endif

void fill(char *);

template <int Bytes> static Task<NoPolicy> work() {
  char Buffer[Bytes];
  fill(Buffer);
  co_await std::suspend_always();
  fill(Buffer);
  co_return 0;
}

template <typename MakeT> static void emplace(MakeT Make) {
  must_elide_storage<BYTES> Storage;
  // clang-format off
  // CHECK: :[[@LINE+2]]:{{[0-9]+}}: warning: {{.*}} the frame of 'work<900>' needs [[#LARGEST:]] bytes, and the given storage has 256
  // clang-format on
  MUST_ELIDE_IN(Storage, Make());
}

template <typename MakeT> static void spawn(MakeT Make) { emplace(Make); }

// clang-format off
// CHECK: :[[@LINE+8]]:{{[0-9]+}}: note: 'work<900>' is started here, and needs [[#LARGEST]] bytes
// CHECK: :[[@LINE+8]]:{{[0-9]+}}: note: 'Make' is started here, and needs 7{{..}} bytes
// CHECK: :[[@LINE+5]]:{{[0-9]+}}: note: 'work<500>' is started here, and needs 5{{..}} bytes
// clang-format on

void start() {
  spawn([] { return work<8>(); });
  spawn([] { return work<500>(); });
  spawn([] { return work<900>(); });
  spawn([]() -> Task<NoPolicy> {
    char Buffer[700];
    fill(Buffer);
    co_await std::suspend_always();
    fill(Buffer);
    co_return 0;
  });
}
