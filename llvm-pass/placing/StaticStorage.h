//===- StaticStorage.h - Slots of static and thread duration --------------===//
//
// Several units can hold the initialiser of an inline variable, of a template's
// static member, or of a static in an inline function. They may lay the frame
// out differently, and any of them may be the one to run: the linker keeps one
// copy of a function, but other copies have been inlined. The variable's guard
// lets just one run, though. So it is sound for each unit to have a slot of its
// own, and as sound for units to share one if it has the size that they expect.
// Such a slot therefore has its size in its name, and a comdat of its own.
//
//===----------------------------------------------------------------------===//

#ifndef MUST_ELIDE_LLVM_PASS_PLACING_STATICSTORAGE_H
#define MUST_ELIDE_LLVM_PASS_PLACING_STATICSTORAGE_H

#include "llvm-pass/placing/SlotTable.h"

namespace must_elide {

/// The slot of one call site in the initialiser of a variable.
class StaticStorage {
public:
  StaticStorage(llvm::Function &Caller, const Mark &Site, const Extent &Needs,
                bool Check);

  /// Emits what must come before the deferred \p Call, and returns the slot.
  llvm::Value *enter(llvm::CallBase &Call) const;

private:
  void checkAtThreadExit(llvm::Value *Slot, llvm::CallBase &Call) const;

  const Mark &Site;
  const Extent &Needs;
  bool Check;
  llvm::GlobalVariable &Variable;
};

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_PLACING_STATICSTORAGE_H
