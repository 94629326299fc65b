//===- Placer.h - Sizing slots, callees first -----------------------------===//

#ifndef MUST_ELIDE_LLVM_PASS_PLACING_PLACER_H
#define MUST_ELIDE_LLVM_PASS_PLACING_PLACER_H

#include "llvm-pass/placing/SlotArea.h"
#include <memory>

namespace must_elide {

/// Works off a SlotTable. Each step concerns one function, and waits until the
/// functions whose frames that contains are done.
class Placer {
public:
  Placer(llvm::Module &M, std::unique_ptr<SlotTable> Table, Reporter &Report);

  SlotTable &table() const { return *Table; }

  /// Sizes those slots of \p F whose callees know what they need, and adds
  /// their calls to \p Placed. Returns whether it changed \p F.
  bool placeReadySlots(llvm::Function &F, bool Optimize,
                       llvm::SmallVectorImpl<PlacedCall> &Placed);

  /// Has \p RunCoroSplit split \p F, whose slots are placed, and reads the size
  /// of its frame. With \p FlagsAllReleases, a flag in the frame tells even the
  /// destroy function whether to release it.
  void split(llvm::Function &F, bool Optimize, bool FlagsAllReleases,
             llvm::function_ref<void()> RunCoroSplit);

  /// Gives lasting slots their storage, and makes what the pass has added
  /// internal.
  void finish();
  bool hasWorkLeft(llvm::Module &M) const;

private:
  std::unique_ptr<SlotTable> Table;
  Reporter &Report;
  llvm::LLVMContext &Context;
  bool UsesExceptions;
  /// The slots of each coroutine that is placed and not yet split.
  llvm::DenseMap<const Coroutine *, llvm::SmallVector<SizedSlot, 0>> Nested;
  /// Unoptimised functions in which the pass has made branches constant.
  llvm::SmallVector<llvm::WeakVH> Unfolded;
};

/// Reports the frame of a coroutine that stock CoroSplit has split, if \p F is
/// its resume function.
void reportStockFrame(llvm::Function &F, Reporter &Report);

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_PLACING_PLACER_H
