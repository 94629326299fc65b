//===- Layout.h - Sharing storage between slots ---------------------------===//

#ifndef MUST_ELIDE_LLVM_PASS_PLACING_LAYOUT_H
#define MUST_ELIDE_LLVM_PASS_PLACING_LAYOUT_H

#include "llvm/ADT/ArrayRef.h"
#include "llvm/ADT/SmallVector.h"
#include "llvm/Support/Alignment.h"

namespace must_elide {

/// An amount of storage.
struct Extent {
  uint64_t Size = 0;
  llvm::Align Alignment;
  /// The offsets at which frames start, for the run-time check. Frames nested
  /// in those are checked by their parents.
  llvm::SmallVector<uint64_t, 1> Frames;
};

/// The scopes around a slot, outermost first. Two slots can be live together
/// only if the path of one is a prefix of the other's.
using ScopePath = llvm::SmallVector<unsigned, 4>;

struct LayoutItem {
  llvm::ArrayRef<unsigned> Path;
  Extent Needs;
  uint64_t Offset = 0;
};

/// Gives each item an offset, so that items that can be live together do not
/// overlap, and returns the size and alignment of the whole.
Extent layOut(llvm::ArrayRef<LayoutItem *> Items);

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_PLACING_LAYOUT_H
