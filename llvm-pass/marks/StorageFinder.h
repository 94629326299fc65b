//===- StorageFinder.h - The storage that a call is given -----------------===//

#ifndef MUST_ELIDE_LLVM_PASS_MARKS_STORAGEFINDER_H
#define MUST_ELIDE_LLVM_PASS_MARKS_STORAGEFINDER_H

#include "llvm-pass/marks/MarkReader.h"
#include "llvm/ADT/StringMap.h"
#include "llvm/IR/Dominators.h"
#include <optional>

namespace must_elide {

/// Joins the calls of one function to its storage markers.
class StorageFinder {
public:
  StorageFinder(llvm::Function &F, llvm::ArrayRef<llvm::CallBase *> Markers);

  /// Checks what the mark of \p Site says of storage, and sets its Storage.
  llvm::Error findFor(CallSite &Site);

private:
  llvm::Function &F;
  /// A front end may emit the code of one expression several times.
  llvm::StringMap<llvm::SmallVector<llvm::CallBase *, 1>> ByName;
  std::optional<llvm::DominatorTree> Dominators;
};

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_MARKS_STORAGEFINDER_H
