//===- GivenStorage.h - Starting a coroutine in given storage -------------===//
//
// A must_elide_storage is aligned to two words, and starts with two:
//
//   occupied  says where to see whether a coroutine lives in the storage
//   check     void (storage, note, size), which aborts if one does. A null note
//             says that the storage ends.
//
// Both are written for each new occupant, so the unit that ends or reuses the
// storage need know nothing of the last. `check` may be in a library that has
// since been unloaded, so it is called only to abort. `occupied` is:
//
//   null            if the occupant has no frame;
//   a destroy word  that of its one frame (LifetimeCheck.h);
//   &occupied       if it has several. The addresses of their destroy words
//                   follow `check`, then a null, and then the frames.
//
// Version 1 of the format has no such list. It calls `check` unless `occupied`
// or `*occupied` is null, which is right for all three forms; and for other
// than one frame it writes `&check`, which here reads as a live frame and so
// also leads to `check`.
//
//===----------------------------------------------------------------------===//

#ifndef MUST_ELIDE_LLVM_PASS_PLACING_GIVENSTORAGE_H
#define MUST_ELIDE_LLVM_PASS_PLACING_GIVENSTORAGE_H

#include "llvm-pass/placing/SlotTable.h"

namespace must_elide {

/// The capacity that given storage must have for \p Needs, which includes the
/// room to align it, and to list its frames.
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
  void record(llvm::Value *Storage, llvm::Value *Slot,
              llvm::CallBase &Call) const;
  void checkLastOccupant(llvm::Value *Storage, llvm::CallBase &Call) const;

  const Mark &Site;
  const Extent &Needs;
  llvm::Function &Check;
};

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_PLACING_GIVENSTORAGE_H
