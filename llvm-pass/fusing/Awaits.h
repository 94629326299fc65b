//===- Awaits.h - Taking the suspension out of an await -------------------===//
//
// An await with symmetric transfer is, before its coroutine is split,
//
//   save; transfer(await_suspend(awaiter, self)); suspend
//
// If await_suspend is quiet, it can run before the save. If it then names a
// straight child, that can run before the save too:
//
//   await_suspend(awaiter, self)
//   next = child.step(slot)
//   if (next != self) { save; transfer(next); suspend }
//
// This is right whatever the child hands over to. Where the optimiser finds
// that `next` is `self`, the suspension is dead, and the slot is a mere
// variable.
//
//===----------------------------------------------------------------------===//

#ifndef MUST_ELIDE_LLVM_PASS_FUSING_AWAITS_H
#define MUST_ELIDE_LLVM_PASS_FUSING_AWAITS_H

#include "llvm/IR/Instructions.h"
#include <optional>

namespace must_elide {

/// The function that stands for an await_suspend that has already run: it
/// returns the frame that it is given in place of an awaiter.
llvm::Function &identityWrapper(llvm::Module &M);

class Await {
public:
  /// Matches an await with symmetric transfer that is not the final one.
  static std::optional<Await> match(llvm::CallBase &Transfer);

  llvm::Value *awaiter() const;

  /// The frame that the await transfers to, once its wrapper is hoisted.
  llvm::Value *target() const;

  /// Calls the wrapper before the save, if it is quiet. Returns that call.
  llvm::CallBase *hoistWrapper();

  /// Whether nobody could tell if \p Step, the step function of the target, ran
  /// before the save. The target must be a slot.
  bool canStepInto(const llvm::Function &Step) const;
  void stepInto(llvm::Function &Step);

private:
  bool endsChildBeforeSuspending(const llvm::Value &Slot) const;
  bool mayRunInRamp() const;

  llvm::CallBase *Save = nullptr;
  llvm::CallBase *Transfer = nullptr;
  llvm::CallBase *Suspend = nullptr;
  llvm::BasicBlock *Resumed = nullptr;
};

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_FUSING_AWAITS_H
