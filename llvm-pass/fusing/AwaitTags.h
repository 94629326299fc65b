//===- AwaitTags.h - Which await is for which slot ------------------------===//
//
// An await is taken to be for a slot if its awaiter is made from what the
// slot's call returned. That is only a guess, and a fused hand-over tests it. A
// tag carries the guess through the optimiser and the split:
//
//   call void @must_elide.placeholder.await(ptr %slot, i32 Id, i64 Index)
//
// It stands before the await_suspend, and after the split before the transfer,
// when Index says where the coroutine is suspended.
//
//===----------------------------------------------------------------------===//

#ifndef MUST_ELIDE_LLVM_PASS_FUSING_AWAITTAGS_H
#define MUST_ELIDE_LLVM_PASS_FUSING_AWAITTAGS_H

#include "llvm-pass/fusing/ResumeFunction.h"

namespace must_elide {

/// The llvm.coro.await.suspend calls for the result of \p Call.
llvm::SmallVector<llvm::CallBase *, 1> findAwaitsOf(llvm::CallBase &Call);

class AwaitTag {
public:
  /// \p Id is the number of \p Slot in the SlotTable.
  static void insert(llvm::CallBase &Await, llvm::Value &Slot, unsigned Id);
  static llvm::SmallVector<AwaitTag, 4> findAll(llvm::Function &F);

  /// Whether it has the operands shown above. IR written by hand may not.
  bool isWellFormed() const;

  llvm::Value &slot() const { return *Call->getArgOperand(0); }
  unsigned id() const { return operand(1); }
  uint64_t index() const { return operand(2); }

  /// To be called before the split. If the await's await_suspend neither
  /// changes nor keeps its small awaiter, tells the optimiser so. That then
  /// knows which slot the awaiter names when the coroutine is resumed.
  void describeAwaiter() const;

  /// To be called in a resume function, just after the split. Returns false if
  /// the await does not end in a transfer.
  bool moveToTransfer(const std::optional<Dispatch> &Entry);
  llvm::CallInst *transfer() const { return transferIn(*Call->getParent()); }

  void erase() { Call->eraseFromParent(); }

private:
  explicit AwaitTag(llvm::CallBase &Call) : Call(&Call) {}
  uint64_t operand(unsigned I) const;

  llvm::CallBase *Call;
};

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_FUSING_AWAITTAGS_H
