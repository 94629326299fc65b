//===- Agenda.h - What each function is waiting for -----------------------===//
//
//   a ramp that takes a slot:   BuildRamp
//   a plain function:           PlaceSlots
//   a coroutine:                PlaceSlots, Split
//   its resume function:        Fuse
//
// A function that is not listed is done, or was never the pass's concern.
//
//===----------------------------------------------------------------------===//

#ifndef MUST_ELIDE_LLVM_PASS_PLACING_AGENDA_H
#define MUST_ELIDE_LLVM_PASS_PLACING_AGENDA_H

#include "llvm-pass/placing/Pins.h"
#include "llvm/IR/ValueMap.h"

namespace must_elide {

struct Coroutine;
struct PlacedCallee;

enum class Task : uint8_t { None, BuildRamp, PlaceSlots, Split, Fuse };

class Agenda {
public:
  struct Item {
    Task Last = Task::None;
    /// For a ramp or a variant, its record.
    PlacedCallee *Callee = nullptr;
    /// For a coroutine or its resume function, likewise.
    Coroutine *Of = nullptr;
  };

  /// Whatever waits for the sizes of slots is pinned. Unlike an entry in a map,
  /// that survives when ArgumentPromotion replaces the function. So a function
  /// that has nothing else to wait for needs no item.
  Task next(llvm::Function &F) const {
    Task Last = lookup(F).Last;
    return Last != Task::BuildRamp && isPinned(F) ? Task::PlaceSlots : Last;
  }

  Item lookup(llvm::Function &F) const { return Items.lookup(&F); }

  /// The record of \p F, if it is a coroutine for the pass to split.
  Coroutine *unsplit(llvm::Function &F) const {
    Item Found = lookup(F);
    return Found.Last == Task::Split ? Found.Of : nullptr;
  }

  void add(llvm::Function &F, const Item &New) {
    assert(!Items.count(&F) && "it is waiting for something else");
    Items[&F] = New;
  }

  /// Removes and returns the item of \p F, whose task \p Done is.
  Item finish(llvm::Function &F, [[maybe_unused]] Task Done) {
    Item Found = lookup(F);
    assert(Found.Last == Done && "it was not waiting for that");
    Items.erase(&F);
    return Found;
  }

private:
  llvm::ValueMap<llvm::Function *, Item> Items;
};

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_PLACING_AGENDA_H
