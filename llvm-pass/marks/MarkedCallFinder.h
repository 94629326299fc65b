//===- MarkedCallFinder.h - The call that a marker speaks of --------------===//

#ifndef MUST_ELIDE_LLVM_PASS_MARKS_MARKEDCALLFINDER_H
#define MUST_ELIDE_LLVM_PASS_MARKS_MARKEDCALLFINDER_H

#include "llvm/IR/Dominators.h"
#include "llvm/IR/InstrTypes.h"
#include "llvm/Support/Error.h"
#include <optional>

namespace must_elide {

/// Null unless \p V is a call of the program's, as an intrinsic or a
/// sanitizer's report is not.
llvm::CallBase *asProgramCall(llvm::Value &V);

class MarkedCallFinder {
public:
  explicit MarkedCallFinder(llvm::Function &F) : F(F) {}

  /// \p Marker calls one of the three markers for calls.
  llvm::Expected<llvm::CallBase &> find(llvm::CallBase &Marker);

private:
  llvm::BasicBlock *blockBefore(llvm::BasicBlock &BB);
  llvm::CallBase *callBefore(llvm::CallBase &Marker);

  llvm::Function &F;
  std::optional<llvm::DominatorTree> Dominators;
};

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_MARKS_MARKEDCALLFINDER_H
