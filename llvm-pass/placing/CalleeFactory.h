//===- CalleeFactory.h - The functions that marked calls are pointed at ---===//

#ifndef MUST_ELIDE_LLVM_PASS_PLACING_CALLEEFACTORY_H
#define MUST_ELIDE_LLVM_PASS_PLACING_CALLEEFACTORY_H

#include "llvm-pass/placing/Stacker.h"
#include "llvm-pass/planning/Plan.h"

namespace must_elide {

/// Makes each on first request.
class CalleeFactory {
public:
  using Target = std::pair<llvm::Function *, PlacedCallee *>;

  CalleeFactory(const MarkedModule &Marked, const Plan &Instances,
                SlotTable &State, Stacker &Stack);

  /// The ramp of coroutine \p F that takes a slot.
  Target ramp(llvm::Function &F);

  /// The variant \p I of a forwarder. Its body is for the caller to supply.
  Target variant(const Instance &I);

  /// The ramp of coroutine \p F that has the type of an entry.
  llvm::Function &entry(llvm::Function &F);

  /// The frame stack's record of the coroutine that the ramps of \p F start.
  StackedCoroutine &stacked(llvm::Function &F);

  /// Coroutine \p F, or a copy of it, that always allocates.
  llvm::Function &allocating(llvm::Function &F);

  /// Notes that the pass is to split \p F.
  Coroutine &coroutine(llvm::Function &F);

  /// Completes the coroutines. To be called when all calls are rewritten.
  void finish();

private:
  bool keepsHeap(llvm::Function &F) const;
  void findSubject(Coroutine &C, llvm::Function &F) const;
  llvm::Function &copyCoroutine(llvm::Function &F, llvm::StringRef Suffix);

  const MarkedModule &Marked;
  SlotTable &State;
  Stacker &Stack;
  llvm::SmallPtrSet<const llvm::Function *, 16> RoomTakers;
  llvm::MapVector<llvm::Function *, Target> Ramps;
  llvm::MapVector<const Instance *, Target> Variants;
  llvm::DenseMap<llvm::Function *, llvm::Function *> Allocating;
  /// Copies of coroutines that have no body yet, with their models.
  llvm::SmallVector<std::pair<llvm::Function *, llvm::Function *>> Copies;
};

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_PLACING_CALLEEFACTORY_H
