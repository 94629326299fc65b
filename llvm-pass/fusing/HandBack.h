//===- HandBack.h - The transfer from a child that has really suspended ---===//
//
// Such a child goes back to its parent by a transfer. It lies at a known place
// in the parent's frame, so it can guess both the function and the frame:
//
//   if (next == frame - Offset && next.resume == parent.resume)
//     musttail parent.resume(frame - Offset)
//   musttail next.resume(next)
//
// The processor then need not wait for either load, level after level.
//
//===----------------------------------------------------------------------===//

#ifndef MUST_ELIDE_LLVM_PASS_FUSING_HANDBACK_H
#define MUST_ELIDE_LLVM_PASS_FUSING_HANDBACK_H

#include "llvm/IR/Function.h"
#include "llvm/IR/ValueHandle.h"

namespace must_elide {

struct KnownParent {
  llvm::WeakVH Resume;
  /// Of the child's slot.
  int64_t Offset;

  bool operator==(const KnownParent &Other) const {
    return Resume == Other.Resume && Offset == Other.Offset;
  }
};

/// Does nothing if there are more than a few \p Parents.
void predictHandBack(llvm::Function &Resume,
                     llvm::ArrayRef<KnownParent> Parents);

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_FUSING_HANDBACK_H
