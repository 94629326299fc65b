//===- ThreadAnchors.h - Keeping a question on the thread that asks it ----===//
//
// llvm.threadlocal.address and pthread_self() touch no memory, so InstCombine
// sinks such a call to its use, even past a suspension after which another
// thread runs. Inlining an elided coroutine can bring such a call into one
// that is unsplit (ElidedCode.h). So there it gets an *anchor*: a use right
// behind it that cannot be moved.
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

/// To be called when the pass has split its coroutines.
void eraseThreadAnchors(llvm::Function &F);

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_PLACING_THREADANCHORS_H
