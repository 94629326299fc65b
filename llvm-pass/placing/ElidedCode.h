//===- ElidedCode.h - Where the code of an elided coroutine may end up ----===//
//
// The code behind a heap frame is called through a pointer, and stays where it
// is. That of an elided coroutine is inlined into its caller, and with that
// into others. If it reaches an unsplit coroutine, it needs the protection that
// only the pass gives: boundaries (SharedBytes.h) and anchors
// (ThreadAnchors.h).
//
// The invariant: every coroutine that holds such code is split by the pass. To
// find them, each call with a slot has a label, which inlining carries along:
//
//   call void @llvm.sideeffect() "must-elide-elided"
//
// Like the allocation that it replaces, a label also keeps LLVM from taking its
// function for one without effects, and moving a call to that.
//
//===----------------------------------------------------------------------===//

#ifndef MUST_ELIDE_LLVM_PASS_PLACING_ELIDEDCODE_H
#define MUST_ELIDE_LLVM_PASS_PLACING_ELIDEDCODE_H

#include "llvm/IR/InstrTypes.h"

namespace must_elide {

void labelElidedCall(llvm::CallBase &Call);
bool holdsElidedCode(const llvm::Function &F);

/// Erases the labels of \p F. With \p MoreIsSplit, other coroutines are yet to
/// be optimised and split where the pass does not run. Then a function that had
/// a label is kept out of them.
void finishElidedCode(llvm::Function &F, bool MoreIsSplit);

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_PLACING_ELIDEDCODE_H
