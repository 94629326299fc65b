// A promise's own operators are called, unless an option names its type.
// RUN: %run-levels %s %recycle
// RUN: %run-levels %s %recycle=Named -DNAMED=1
// RUN: %elide -O1 %s %recycle %option-frame-stack=all -DAWAITED=1 -o %t && %t

#include "Inputs/recycling.h"

#ifndef NAMED
#define NAMED 0
#endif
#ifndef AWAITED
#define AWAITED 0
#endif

static int News = 0, Deletes = 0;

/// As in std::generator, the allocator is an argument, and lies behind the frame.
struct Trailing {
  static void *operator new(size_t Bytes, int Arena) {
    ++News;
    auto *Frame = static_cast<char *>(malloc(Bytes + 1));
    Frame[Bytes] = static_cast<char>(Arena);
    return Frame;
  }
  static void operator delete(void *Frame, size_t Bytes) {
    Deletes += static_cast<char *>(Frame)[Bytes];
    free(Frame);
  }
};

struct OnlyDelete {
  static void operator delete(void *Frame) {
    ++Deletes;
    ::operator delete(Frame);
  }
};

template <typename Frame>
struct Named : TaskBase<TaskPromise<Named<Frame>, NoPolicy, Frame>> {
  using TaskBase<TaskPromise<Named, NoPolicy, Frame>>::TaskBase;
};

struct MUST_ELIDE_AWAITED Awaited
    : TaskBase<TaskPromise<Awaited, NoPolicy, Trailing>> {
  using TaskBase::TaskBase;
};

template <typename T> static void check(int OwnNews, int OwnDeletes) {
  EXPECT(complete(sized<50, T>(1)) == 1);
  News = Deletes = 0;
  EXPECT_ALLOCATIONS(OwnDeletes - OwnNews, complete(sized<50, T>(1)));
  EXPECT(News == OwnNews && Deletes == OwnDeletes);
}

int main() {
  check<Plain<Trailing>>(1, 1);
  check<Named<Trailing>>(!NAMED, !NAMED);
  check<Named<OnlyDelete>>(0, !NAMED);
  check<Awaited>(!AWAITED, !AWAITED);
  check<Plain<>>(0, 0);
}
