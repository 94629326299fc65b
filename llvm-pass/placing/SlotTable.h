//===- SlotTable.h - What is left to do once frame sizes are known --------===//
//
// A slot is the storage of one call site. Its size is that of the callee's
// frame, which only CoroSplit knows, and the callee's frame holds slots of its
// own. So placing has two steps. Lowering writes this table, and rewrites each
// call to this:
//
//   call void @f.placed(args, ptr %slot) [ "must-elide"(i32 Id, ptr @f) ]
//
// whose bundle names the slot's record and the function to fall back on. The
// Placer, which visits callees first, then gives the slots their sizes.
//
//===----------------------------------------------------------------------===//

#ifndef MUST_ELIDE_LLVM_PASS_PLACING_SLOTTABLE_H
#define MUST_ELIDE_LLVM_PASS_PLACING_SLOTTABLE_H

#include "llvm-pass/marks/Mark.h"
#include "llvm-pass/marks/Steps.h"
#include "llvm-pass/placing/Agenda.h"
#include "llvm-pass/placing/Layout.h"
#include "llvm/IR/Function.h"
#include "llvm/IR/IRBuilder.h"
#include "llvm/IR/InstrTypes.h"
#include "llvm/IR/ValueHandle.h"
#include <deque>
#include <optional>

namespace must_elide {

/// A function that takes a slot: a coroutine's ramp, or a forwarder's variant.
struct PlacedCallee {
  std::string Symbol;
  bool IsRamp = false;
  /// It cannot be seen, and Needs is its bound.
  bool IsBound = false;
  /// Set when the coroutine is split, or the variant's slots have sizes.
  std::optional<Extent> Needs;
  /// Whether it is a variant on a cycle that hands one slot round, and the next
  /// ones on that cycle that it still calls once it is optimised.
  bool OnCycle = false;
  llvm::SmallVector<const PlacedCallee *, 0> HandsOn;
  /// The only coroutine whose frame can start the slot, if there is just one.
  const Coroutine *Occupant = nullptr;
  /// Some slot that it is called with is checked, with `check` or without.
  bool IsChecked = false;
  /// It is a variant, and its slot holds that of a function with a bound.
  bool ForwardsBound = false;

  /// What a caller must provide; empty until that is known.
  std::optional<Extent> extent() const;
};

/// A coroutine that the pass splits itself.
struct Coroutine {
  std::string Symbol;
  /// Its place in SlotTable::Coroutines, from 1 on.
  unsigned Number = 0;
  /// The subject of the steps that concern it as a whole: a mark of its own,
  /// with its name as Callee.
  Mark Subject;
  /// Null unless some call site gives the coroutine a slot.
  PlacedCallee *Ramp = nullptr;
  /// A frame of at most this size is in a slot on every call.
  uint64_t NeverAllocatedUpTo = 0;
  bool KeepsHeap = false;
  /// Set by the split. It has no size if the coroutine never suspends.
  Extent Frame;
  /// Set by the split, unless it never suspends. Cleanup destroys it, and does
  /// not release its frame.
  llvm::WeakVH Resume, Destroy, Cleanup;
};

/// The most bytes that the awaited rule gives to \p Callee, which may be null,
/// under the mark \p Info. `awaited-limit` does not apply to a bound.
uint64_t awaitedLimit(const Mark &Info, const PlacedCallee *Callee = nullptr);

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
  /// No call that the source shows leads here, so it gets no message.
  bool IsSilent = false;
  /// How records name the variant that makes the call.
  llvm::StringRef Variant = "";
  /// [[clang::coro_await_elidable]] applies to the call.
  bool HadElisionHint = false;
  /// The type of the call as it was.
  llvm::FunctionType *FallbackType = nullptr;

  /// Whether ColdLimit applies, if the call is cold.
  bool hasColdLimit() const {
    return Site.Options.Recycle && !Guaranteed && !Site.Bound &&
           !Callee->ForwardsBound;
  }

  uint64_t limit() const {
    uint64_t Limit =
        Guaranteed ? Site.Options.MaxFrame : awaitedLimit(Site, Callee);
    return Site.Storage == StorageKind::Given ? std::min(Limit, Site.Capacity)
                                              : Limit;
  }
};

struct SlotTable {
  SlotTable(llvm::LLVMContext &Context, const MarkOptions &Options)
      : Options(Options), Check(Options.Check), Fuse(!Options.NoFuse),
        Verify(Options.Verify), Steps(Context, Options.Bisect) {}

  /// The record of the unsplit \p F, which the pass is to split from now on.
  Coroutine &claim(llvm::Function &F);

  MarkOptions Options;
  bool Check, Fuse, Verify;
  StepGate Steps;

  std::deque<Slot> Slots;
  std::deque<PlacedCallee> Callees;
  std::deque<Coroutine> Coroutines;

  /// The coroutines whose heap frames are to be recycled.
  llvm::SmallVector<llvm::WeakVH, 0> Recycled;

  Agenda Waiting;

  /// What each call with a lasting slot calls until that has a size, with the
  /// placed callee that it stands for.
  llvm::SmallVector<std::pair<llvm::WeakVH, llvm::WeakVH>, 0> Deferred;

  /// Functions of the pass's making. They stay external until it finishes, so
  /// that nothing deletes them or changes their signatures.
  llvm::SmallVector<llvm::WeakVH> Added;
};

/// Sets ForwardsBound. To be called when all calls are lowered.
void noteForwardedBounds(SlotTable &State);

/// The index in SlotTable::Slots of the slot that \p I is waiting for.
std::optional<unsigned> pendingSlot(const llvm::Instruction &I);

/// Stands for the frame in \p Slot, whose index is \p Id; or for null if the
/// slot turns out to hold none.
llvm::Value *askForFrame(llvm::IRBuilderBase &Builder, llvm::Value &Slot,
                         unsigned Id);
/// The slot that \p I asks so about, if it does. Operand 0 is its address.
std::optional<unsigned> askedSlot(const llvm::Instruction &I);

/// A slot is passed after the other fixed arguments, and after a room.
inline unsigned slotOperand(const llvm::FunctionType &Type) {
  assert(Type.getNumParams() && Type.params().back()->isPointerTy() &&
         "it takes no slot");
  return Type.getNumParams() - 1;
}

inline llvm::Argument *ownSlot(const llvm::Function &Callee) {
  return Callee.getArg(slotOperand(*Callee.getFunctionType()));
}

inline llvm::Value *slotOf(const llvm::CallBase &Call) {
  return Call.getArgOperand(slotOperand(*Call.getFunctionType()));
}

/// The first address from \p Storage on that has \p Alignment.
llvm::Value *alignUp(llvm::IRBuilderBase &Builder, llvm::Value &Storage,
                     llvm::Align Alignment);

/// Replaces \p Call by one to \p Callee with \p Slot, which is null if
/// \p Callee takes none. A slot that \p Call passes is dropped, as is its
/// must-elide bundle; \p Bundle, unless empty, becomes the new one. A room that
/// \p Call does not pass is null.
llvm::CallBase *redirect(llvm::CallBase &Call, llvm::FunctionCallee Callee,
                         llvm::Value *Slot,
                         llvm::ArrayRef<llvm::Value *> Bundle = {});

/// What a function is told of a room: nothing, its end, or both of its words.
enum class RoomParameters : uint8_t { None, End, TopAndEnd };

inline RoomParameters wholeRoomIf(bool TakesRoom) {
  return TakesRoom ? RoomParameters::TopAndEnd : RoomParameters::None;
}

/// Declares a hidden function like \p Model, which may take a room and a slot
/// too.
llvm::Function *declareCopy(llvm::Function &Model, llvm::StringRef Suffix,
                            bool TakesSlot,
                            RoomParameters Room = RoomParameters::None);

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_PLACING_SLOTTABLE_H
