//===- SlotTable.h - What is left to do once frame sizes are known --------===//
//
// A slot is the storage of one call site. Its size is that of the callee's
// frame, which only CoroSplit knows, and the callee's frame holds slots of its
// own. So the pass works in two steps. Lowering rewrites each call to
//
//   call void @f.placed(args, ptr %slot) [ "must-elide"(i32 Id, ptr @f) ]
//
// and placement, which visits callees first, gives the slots their sizes. The
// bundle names the slot's record here and the function to fall back on. As the
// optimiser does not know the bundle, it neither inlines the call nor draws
// conclusions from it.
//
//===----------------------------------------------------------------------===//

#ifndef MUST_ELIDE_LLVM_PASS_PLACING_SLOTTABLE_H
#define MUST_ELIDE_LLVM_PASS_PLACING_SLOTTABLE_H

#include "llvm-pass/marks/Reporter.h"
#include "llvm-pass/placing/Layout.h"
#include "llvm/IR/Function.h"
#include "llvm/IR/InstrTypes.h"
#include "llvm/IR/ValueHandle.h"
#include "llvm/IR/ValueMap.h"
#include <deque>
#include <optional>

namespace must_elide {

/// A function that takes a slot: a coroutine's ramp, or a forwarder's variant.
struct PlacedCallee {
  std::string Symbol;
  /// Set when the coroutine is split, or the variant's slots have sizes.
  std::optional<Extent> Needs;
  /// Whether it is a variant on a cycle that hands one slot round, and the next
  /// ones on that cycle that it still calls once it is optimised.
  bool OnCycle = false;
  llvm::SmallVector<const PlacedCallee *, 0> HandsOn;
  /// The only coroutine whose frame can start the slot, if there is just one.
  const struct Coroutine *Occupant = nullptr;

  /// What a caller must provide; empty until that is known.
  std::optional<Extent> extent() const;
};

/// A coroutine that the pass splits itself.
struct Coroutine {
  std::string Symbol;
  /// Null unless some call site gives the coroutine a slot.
  PlacedCallee *Ramp = nullptr;
  /// A frame of at most this size is in a slot on every call.
  uint64_t NeverAllocatedUpTo = 0;
  bool KeepsHeap = false;
  llvm::WeakVH Resume, Cleanup, Step;
};

struct Slot {
  Mark Site;
  Rule DecidedBy = Rule::Promise;
  bool Guaranteed = false;
  PlacedCallee *Callee = nullptr;
  /// The variant whose own slot this one is a part of; null for a local slot.
  PlacedCallee *ForwardedBy = nullptr;
  std::string CallerSymbol;
  ScopePath Path;
  /// Both that variant and the callee are on one cycle.
  bool HandedOn = false;

  uint64_t limit() const {
    return Guaranteed ? Site.Options.MaxFrame : Site.Options.AwaitedLimit;
  }
};

/// A local slot that has its size.
struct SizedSlot {
  const Slot *Info;
  LayoutItem Item;
  /// Its alloca, which it may share; null once that is optimised away.
  llvm::WeakVH Storage;
};

/// The state that the steps of the pass share, for one module.
struct SlotTable {
  Reporter Report;
  bool Active = false;
  bool Check = false;
  bool Fuse = true;

  std::deque<Slot> Slots;
  std::deque<PlacedCallee> Callees;
  std::deque<Coroutine> Coroutines;

  llvm::ValueMap<llvm::Function *, Coroutine *> Unsplit;
  /// Ramps that take a slot and have no body yet, with their coroutines.
  llvm::ValueMap<llvm::Function *, Coroutine *> UnbuiltRamps;
  /// Variants whose slot has no size yet.
  llvm::ValueMap<llvm::Function *, PlacedCallee *> UnsizedVariants;
  /// The local slots of functions that are yet to be fused or split.
  llvm::ValueMap<llvm::Function *, llvm::SmallVector<SizedSlot, 0>> Sized;
  /// Resume functions that are to get a step function.
  llvm::ValueMap<llvm::Function *, Coroutine *> Unstepped;
  /// Functions of the pass's making. They stay external until it finishes, so
  /// that nothing deletes them or changes their signatures.
  llvm::SmallVector<llvm::WeakVH> Added;
  /// Unoptimised functions in which the pass has made branches constant.
  llvm::SmallVector<llvm::WeakVH> Unfolded;

  /// Forgets all but what has been reported.
  void reset();
};

inline constexpr llvm::StringLiteral BundleTag = "must-elide";

/// The index in SlotTable::Slots of the slot that \p I is waiting for.
std::optional<unsigned> pendingSlot(const llvm::Instruction &I);

/// A slot is passed after the other fixed arguments.
inline unsigned slotOperand(const llvm::FunctionType &Type) {
  return Type.getNumParams() - 1;
}

inline llvm::Argument *ownSlot(const llvm::Function &Target) {
  return Target.getArg(slotOperand(*Target.getFunctionType()));
}

/// Stops \p F from being inlined or copied while it waits for sizes: inlining
/// would move its slots into other frames, and could close a cycle.
void pin(llvm::Function &F);
void unpin(llvm::Function &F);
bool isPinned(const llvm::Function &F);

/// Whether \p F is, or uses, something that only the pass may put in a module.
bool holdsUnfinishedWork(const llvm::Function &F);
bool hasPinnedFunctions(const llvm::Module &M);

/// Declares a function that stands for something until the pass replaces it.
llvm::FunctionCallee declarePlaceholder(llvm::Module &M, llvm::StringRef Name,
                                        llvm::Type *Result,
                                        llvm::ArrayRef<llvm::Type *> Params);
bool isPlaceholderCall(const llvm::Value &V, llvm::StringRef Name);
void erasePlaceholderDeclarations(llvm::Module &M);

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_PLACING_SLOTTABLE_H
