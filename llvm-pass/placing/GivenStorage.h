//===- GivenStorage.h - Starting a coroutine in given storage -------------===//
//
// A must_elide_storage is aligned to two words, and starts with two:
//
//   occupied  null, or the address of a word that is null if no coroutine lives
//             in the storage
//   check     void (storage, note, size), which aborts if one does
//
// Both are written for each new occupant, so the unit that ends or reuses the
// storage need know nothing of the last. For a single frame, `occupied` points
// to its destroy word (LifetimeCheck.h), and `check` is called only to abort.
// For several it points to `check` itself. A null note says that storage ends.
//
//===----------------------------------------------------------------------===//

#ifndef MUST_ELIDE_LLVM_PASS_PLACING_GIVENSTORAGE_H
#define MUST_ELIDE_LLVM_PASS_PLACING_GIVENSTORAGE_H

#include "llvm-pass/placing/SlotTable.h"

namespace must_elide {

/// The capacity that given storage must have for \p Needs, which includes the
/// room to align it.
uint64_t capacityFor(const Extent &Needs, const llvm::DataLayout &Layout);

/// The use of given storage by one call site.
class GivenStorage {
public:
  GivenStorage(llvm::Function &Caller, const Mark &Site, const Extent &Needs);

  /// Emits, before the deferred \p Call, the check on the storage's last
  /// occupant and the record of the new one. Returns the slot.
  llvm::Value *enter(llvm::CallBase &Call) const;

private:
  llvm::Value *slotIn(llvm::Value *Storage, llvm::Instruction &Before) const;
  void checkLastOccupant(llvm::Value *Storage, llvm::CallBase &Call) const;

  const Mark &Site;
  const Extent &Needs;
  llvm::Function &Check;
};

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_PLACING_GIVENSTORAGE_H
