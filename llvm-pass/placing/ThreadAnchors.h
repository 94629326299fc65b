//===- ThreadAnchors.h - Keeping a question on the thread that asks it ----===//
//
// llvm.threadlocal.address and pthread_self() touch no memory, so InstCombine
// sinks such a call to its use, even past a suspension after which another
// thread runs. Code behind a heap frame seldom reaches an unsplit coroutine.
// The code of an elided one does, as it is inlined into its caller, and that
// into its own. So in every unsplit coroutine such a call gets an *anchor*: a
// use right behind it that cannot be moved, and takes no code.
//
//   %self = call i64 @pthread_self()
//   call i64 @llvm.annotation(i64 %self, ptr null, ptr null, i32 -1)
//
//===----------------------------------------------------------------------===//

#ifndef MUST_ELIDE_LLVM_PASS_PLACING_THREADANCHORS_H
#define MUST_ELIDE_LLVM_PASS_PLACING_THREADANCHORS_H

#include "llvm/IR/Function.h"

namespace must_elide {

/// To be called whenever code has been inlined into \p Coroutine, before that
/// is simplified. Returns whether it added any anchor.
bool addThreadAnchors(llvm::Function &Coroutine);

/// To be called when no coroutine is left to split, in any module.
void eraseThreadAnchors(llvm::Function &F);

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_PLACING_THREADANCHORS_H
