//===- AwaitTags.h - Which await is for which slot ------------------------===//
//
// An await is taken to be for a slot if its awaiter is made from what the
// slot's call returned. That is only a guess, and a fused hand-over tests it. A
// tag carries the guess through the optimiser and the split:
//
//   call void @must_elide.placeholder.await(ptr %slot, i32 Id, i64 Index)
//
// It stands before the await_suspend. After the split, Index says where the
// coroutine is suspended, and the tag of a transfer stands before that.
//
//===----------------------------------------------------------------------===//

#ifndef MUST_ELIDE_LLVM_PASS_FUSING_AWAITTAGS_H
#define MUST_ELIDE_LLVM_PASS_FUSING_AWAITTAGS_H

#include "llvm-pass/fusing/ResumeFunction.h"

namespace must_elide {

/// Where the result of a call that has a slot is seen to go.
struct TaskUses {
  static TaskUses of(llvm::CallBase &Call);

  /// What comes out of an awaiter is mostly a result. But it may be an
  /// iterator, whose increment is awaited in turn.
  llvm::SmallVector<llvm::CallBase *, 1> findAwaitsOfResults() const;

  /// Calls to llvm.coro.await.suspend.
  llvm::SmallVector<llvm::CallBase *, 1> Awaits;
  /// Calls that have a slot too.
  llvm::SmallVector<llvm::CallBase *, 1> Takers;

private:
  explicit TaskUses(llvm::ArrayRef<llvm::Value *> From);
};

class AwaitTag {
public:
  enum Kind : uint8_t {
    /// The await_suspend returns a handle: `await`.
    Transfers,
    /// It returns void or bool: `await.returns`.
    Returns,
    /// The awaited generator has been given this one: `await.source`.
    Source,
    /// The child is eager: `await.eager`. This stands before its call, as the
    /// optimiser deletes the await_suspend for one that always finishes.
    Starts
  };

  /// \p Id is the number of \p Slot in the SlotTable.
  static void insert(llvm::CallBase &Before, llvm::Value &Slot, unsigned Id,
                     Kind Is);
  static llvm::SmallVector<AwaitTag, 4> findAll(llvm::Function &F);

  /// Whether it has the operands shown above. IR written by hand may not.
  bool isWellFormed() const;

  Kind kind() const { return Is; }
  bool isOfAwait() const { return Is == Transfers || Is == Returns; }
  llvm::BasicBlock &block() const { return *Call->getParent(); }
  llvm::Value &slot() const { return *Call->getArgOperand(0); }
  unsigned id() const { return operand(1); }
  uint64_t index() const { return operand(2); }

  /// To be called before the split. If the await's await_suspend neither
  /// changes nor keeps its small awaiter, tells the optimiser so. That then
  /// knows which slot the awaiter names when the coroutine is resumed.
  void describeAwaiter() const;

  /// Both are to be called in a resume function, just after the split. They
  /// return false if the index is unknown, or the await ends in no transfer.
  bool findIndex(const std::optional<Dispatch> &Entry);
  bool moveToTransfer();
  llvm::CallInst *transfer() const { return transferIn(block()); }

  /// The first call of resume() that the inlined await_suspend may make.
  llvm::CallBase *resumption() const;

  void erase() { Call->eraseFromParent(); }

private:
  AwaitTag(llvm::CallBase &Call, Kind Is) : Call(&Call), Is(Is) {}
  uint64_t operand(unsigned I) const;

  llvm::CallBase *Call;
  Kind Is;
};

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_FUSING_AWAITTAGS_H
