//===- SlotArea.h - Giving slots their storage ----------------------------===//

#ifndef MUST_ELIDE_LLVM_PASS_PLACING_SLOTAREA_H
#define MUST_ELIDE_LLVM_PASS_PLACING_SLOTAREA_H

#include "llvm-pass/marks/Reporter.h"
#include "llvm-pass/placing/SlotTable.h"
#include "llvm-pass/support/Frequencies.h"
#include "llvm/ADT/MapVector.h"
#include "llvm/IR/Instructions.h"

namespace must_elide {

/// A call that has been given a slot.
struct PlacedCall {
  llvm::WeakVH Call;
  const Slot *Info;
};

/// A local slot that has its size.
struct SizedSlot {
  LayoutItem Item;
  /// Its alloca, which it may share; null once that is optimised away.
  llvm::WeakVH Storage;
};

/// The slots of a function that lie in the same place: either all local ones,
/// or all that a variant takes from its own slot.
class SlotArea {
public:
  /// \p Variant is null for the local slots.
  SlotArea(llvm::Function &F, PlacedCallee *Variant, const SlotTable &State,
           Reporter &Report);

  bool empty() const { return Entries.empty(); }

  /// Whether all callees know what they need.
  bool isReady() const;

  /// Sizes the slots, and sends the calls whose frames are too large to the
  /// heap. With \p Optimize each local slot gets an alloca, and LLVM overlaps
  /// them by their lifetime markers; without, they are overlapped here.
  void place(bool Optimize, llvm::SmallVectorImpl<PlacedCall> &Calls);

  /// The local slots, once placed.
  llvm::SmallVector<SizedSlot> takeSized() { return std::move(Sized); }

private:
  struct Entry {
    const Slot *Info = nullptr;
    /// The optimiser may have copied the call, or deleted it.
    llvm::SmallVector<llvm::CallBase *, 1> Calls;
    llvm::SmallVector<llvm::CallBase *, 0> Checks, Questions;
    /// The one-byte alloca that stood for a local slot.
    llvm::AllocaInst *StandIn = nullptr;
    LayoutItem Item;
  };

  const Frequencies &frequencies();
  std::optional<Refusal> whyTooLarge(const Entry &E, uint64_t Bytes,
                                     bool Optimize);
  bool admit(Entry &E, bool Optimize);
  void placeLocal(llvm::ArrayRef<Entry *> Admitted, const Extent &Whole,
                  bool Optimize);
  void placeForwarded(llvm::ArrayRef<Entry *> Admitted, Extent Whole);
  void resize(llvm::AllocaInst &Storage, const Extent &Needs);
  void bind(Entry &E, llvm::Value *Storage, llvm::Align Alignment,
            uint64_t Offset);
  void report(const Entry &E);

  llvm::Function &F;
  PlacedCallee *Variant;
  const SlotTable &State;
  Reporter &Report;
  llvm::MaybeAlign HeapAlignment;
  std::optional<Frequencies> Blocks;
  /// The same bytes may be given to one callee and then to another.
  bool MayReuseBytes = false;
  llvm::MapVector<unsigned, Entry> Entries;
  llvm::SmallVector<PlacedCall> Placed;
  llvm::SmallVector<SizedSlot> Sized;
};

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_PLACING_SLOTAREA_H
