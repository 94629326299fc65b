//===- Lender.h - Who may use the room of a coroutine ---------------------===//
//
// A coroutine that awaits on the frame stack keeps a room in its frame. Its
// caller lends it that. If the caller has none to lend, the same two words are
// the first link of a new stack, which the coroutine owns.
//
// The invariant: a room has one user at a time, so no thread needs a lock.
//
//  - An awaited child is destroyed by the end of its scope. One that is alone
//    there borrows its parent's room, and nothing has to be given back.
//  - In a scope with several, a child goes behind the last one only if that
//    has no use for its room or is done, as in `co_await a() + co_await b()`.
//    Otherwise it gets no room; or, in a loop, a stack of its own, which the
//    parent keeps for the next round.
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
  /// If not null, Lent may be a link that names no segment, and lies there.
  llvm::Value *FirstLink = nullptr;
  /// The variables of a scope with several children, and whether this child has
  /// the scope's room. All null for a child that is alone.
  llvm::Value *Rest = nullptr, *Holder = nullptr, *Continues = nullptr;
  /// If not null, the variable for the frame that the call takes. If the call
  /// cannot tell, it sets that to null and clears the room's first frame.
  llvm::Value *Taken = nullptr;

  /// The room, for a callee to take its frames from.
  Room toPassOn(llvm::IRBuilderBase &Builder) const;

  /// Notes that the child leaves \p Behind, and makes this \p Use of it, an i32
  /// RoomUse. \p Frame is the child's.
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

  /// Emits the loan to a child in scope \p Index. \p Report is null if the
  /// child itself takes no frame from the room. With \p TakesFrame, its call
  /// does.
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

/// Makes \p Ramp, of a coroutine that has a Lender, take \p Lent.
void resolveRoom(llvm::Function &Ramp, Room Lent);

/// Lets the ramps that are left in \p M start stacks of their own.
void resolveRooms(llvm::Module &M);

/// Makes it safe to learn from another thread that the coroutine is done.
void publishCompletion(llvm::Function &Resume);

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_STACKING_LENDER_H
