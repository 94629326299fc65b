//===- Lender.h - Who may use the room of a coroutine ---------------------===//
//
// A coroutine that awaits on the frame stack has a variable `room` in its
// frame: the free memory that its children may use (Segments.h). Its ramp fills
// that from two extra arguments. If they are null, the variable is instead the
// first link of a new stack, which this coroutine owns and releases.
//
// The invariant: a room has one user at a time, so no thread needs a lock.
//
// An awaited child is destroyed by the end of its scope, which is mostly a full
// expression. A child that is alone in its scope is simply passed `room`. The
// variable does not change, so nothing has to be given back.
//
// A scope with several children, as in `co_await a() + co_await b()`, is
// *shared*. It has two more variables: `rest`, the room behind the last child,
// and `holder`, which points to a word that is null once that child has no more
// use for `rest`. For a coroutine that word is its resume pointer.
//
//   if (*holder == null) {
//     frame = b(rest);
//     rest = the room behind frame;
//     holder = frame;
//   } else {
//     b(another stack);
//   }
//
// In a loop, the parent keeps that other stack for the next round. Outside one,
// it passes no room, and `b` allocates as it would without the pass.
//
//===----------------------------------------------------------------------===//

#ifndef MUST_ELIDE_LLVM_PASS_STACKING_LENDER_H
#define MUST_ELIDE_LLVM_PASS_STACKING_LENDER_H

#include "llvm-pass/stacking/Descriptor.h"
#include "llvm-pass/stacking/Segments.h"
#include "llvm/ADT/MapVector.h"
#include "llvm/ADT/SmallPtrSet.h"
#include <map>

namespace must_elide {

/// The instructions before which a scope starts and ends.
using ScopeBounds =
    std::pair<llvm::Instruction *, llvm::SmallVector<llvm::Instruction *>>;

/// The room that one call may use.
struct Loan {
  Room Lent;
  /// The address of the parent's `room`, if Lent was loaded from there. Lent is
  /// then two nulls while the parent owns a stack that has no segment yet.
  llvm::Value *FirstLink = nullptr;
  /// In a shared scope: the addresses of `rest` and `holder`, and an i1 that is
  /// true if Lent is `rest`. All null for a child that is alone.
  llvm::Value *Rest = nullptr, *Holder = nullptr, *Continues = nullptr;
  /// With `check`, the address of a variable that the call sets to the child's
  /// frame. A call that cannot know the frame sets it to null, and calls
  /// Segments::clearFirstFrame.
  llvm::Value *Taken = nullptr;

  /// Lent, in a form that lets a callee add the first segment to the parent's
  /// stack: two nulls become the empty room {FirstLink, FirstLink}.
  Room toPassOn(llvm::IRBuilderBase &Builder) const;

  /// Updates `rest` and `holder` for a child at \p Frame. \p Behind is the room
  /// behind that, and \p Use is the child's RoomUse as an i32.
  void settle(llvm::IRBuilderBase &Builder, Room Behind, llvm::Value &Use,
              llvm::Value &Frame) const;
};

/// Emits, before an instruction, what happens if a child is still live there.
using LiveChildReport =
    llvm::function_ref<void(llvm::Value &IsLive, llvm::Instruction &Before)>;

/// Works on one unsplit coroutine.
class Lender {
public:
  /// With \p Check, a child that outlives its scope is reported.
  Lender(llvm::Function &F, Segments &Memory, bool Check);

  /// Adds a scope that has children. \p Outer is the next one around it. It
  /// \p IsShared if it has several, or is nested with another.
  void addScope(unsigned Index, std::optional<unsigned> Outer,
                ScopeBounds Bounds, bool IsShared);

  /// Emits the code that chooses the room for a child in scope \p Index.
  /// \p Report is null if the child's frame is in a slot, and only its children
  /// use the room. \p TakesFrame is false for a forwarder, which takes the
  /// frame itself.
  Loan lend(llvm::IRBuilderBase &Builder, unsigned Index,
            LiveChildReport Report, bool TakesFrame);

  /// To be called last: takes the caller's room, and releases the segments.
  void finish();

private:
  struct LendingScope {
    ScopeBounds Bounds;
    bool IsShared = false;
    bool IsInLoop = false;
    unsigned Depth = 0;
    unsigned Children = 0;
  };
  enum VariableKind : uint8_t { Rest, Holder, OwnStack, Watched, Taken };

  llvm::AllocaInst &variable(VariableKind Kind, unsigned Depth,
                             unsigned Child = 0);
  llvm::Value &watchTaken(const LendingScope &S, LiveChildReport Report);
  void watch(const LendingScope &S, llvm::Value &Variable,
             LiveChildReport Report);
  llvm::SmallVector<llvm::Instruction *> findLastEndsOutsideLoops() const;

  llvm::Function &F;
  Segments &Memory;
  bool Check;
  llvm::AllocaInst &Own;
  llvm::SmallPtrSet<const llvm::BasicBlock *, 32> InLoop;
  llvm::MapVector<unsigned, LendingScope> Scopes;
  /// Scopes of one depth are never open together, so they share these.
  std::map<std::tuple<VariableKind, unsigned, unsigned>, llvm::AllocaInst *>
      Variables;
};

/// Makes \p Ramp store \p Lent in its coroutine's `room`.
void resolveRoom(llvm::Function &Ramp, Room Lent);

/// Makes all other ramps in \p M store two nulls, and so own a new stack.
void resolveRooms(llvm::Module &M);

/// A parent may read `*holder` while the child finishes on another thread. This
/// makes the store that clears the resume pointer a release.
void publishCompletion(llvm::Function &Resume);

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_STACKING_LENDER_H
