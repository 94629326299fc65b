//===- Callees.h - The functions that marked calls are pointed at ---------===//

#ifndef MUST_ELIDE_LLVM_PASS_CALLEES_H
#define MUST_ELIDE_LLVM_PASS_CALLEES_H

#include "llvm-pass/Placement.h"
#include "llvm-pass/Plan.h"

namespace must_elide {

/// Makes each on first request.
class Callees {
public:
  using Taker = std::pair<llvm::Function *, SlotTaker *>;

  Callees(const MarkedModule &Marked, Placement &State)
      : Marked(Marked), State(State) {}

  /// The ramp of coroutine \p F that takes a slot.
  Taker ramp(llvm::Function &F);

  /// The variant \p I of a forwarder. Its body is for the caller to supply.
  Taker variant(const Instance &I);

  /// Coroutine \p F, or a copy of it, that always allocates.
  llvm::Function &allocating(llvm::Function &F);

  /// Notes that the pass is to split \p F.
  Coroutine &coroutine(llvm::Function &F);

  /// Completes the coroutines. To be called when all calls are rewritten.
  void finish();

private:
  bool keepsHeap(llvm::Function &F) const;
  llvm::Function &copyCoroutine(llvm::Function &F, llvm::StringRef Suffix);

  const MarkedModule &Marked;
  Placement &State;
  llvm::MapVector<llvm::Function *, Taker> Ramps;
  llvm::MapVector<const Instance *, Taker> Variants;
  llvm::DenseMap<llvm::Function *, llvm::Function *> Allocating;
  /// Copies of coroutines that have no body yet, with their models.
  llvm::SmallVector<std::pair<llvm::Function *, llvm::Function *>> Copies;
};

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_CALLEES_H
