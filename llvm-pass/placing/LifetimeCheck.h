//===- LifetimeCheck.h - The run-time check of frame lifetimes ------------===//
//
// A frame's second word points to its destroy function. Under `check` a
// coroutine clears that word as it is destroyed, and a slot starts with it
// cleared, so the word is null exactly when the slot holds no live coroutine.
// In a correct program the destruction happens before the check, so plain
// accesses will do, and the optimiser can see through them.
//
//===----------------------------------------------------------------------===//

#ifndef MUST_ELIDE_LLVM_PASS_PLACING_LIFETIMECHECK_H
#define MUST_ELIDE_LLVM_PASS_PLACING_LIFETIMECHECK_H

#include "llvm-pass/placing/SlotTable.h"
#include "llvm/IR/IRBuilder.h"

namespace must_elide {

/// Makes the unsplit coroutine \p F record that it is destroyed.
void recordDestruction(llvm::Function &F);

/// Aborts before \p Before if \p Fails, saying that the call \p Site \p What.
void abortIf(llvm::Value &Fails, llvm::Instruction &Before, const Mark &Site,
             const llvm::Twine &What);

enum class CheckKind : uint8_t { Clear, Reuse, End };

/// Stands for a check on slot number \p Id until its layout is known.
void insertCheckPlaceholder(llvm::Instruction &Before, CheckKind Kind,
                            llvm::Value *Slot, unsigned Id);

/// The slot that \p I stands for a check on, if it does. Operand 0 of \p I is
/// its address.
std::optional<unsigned> checkedSlot(const llvm::Instruction &I);

/// The address of that word, in the frame at \p FrameOffset from \p Base.
llvm::Value *destroyWord(llvm::IRBuilderBase &Builder, llvm::Value *Base,
                         uint64_t FrameOffset);

/// A string at run time.
struct CheckText {
  llvm::Value *Data = nullptr;
  /// Has the type of a pointer's address.
  llvm::Value *Size = nullptr;
};

/// Empty on a target that cannot print.
CheckText createCheckText(llvm::IRBuilderBase &Builder,
                          const llvm::Twine &Text);

/// Emits the check on each of \p Frames in \p Slot. If it fails, \p Note
/// follows the message.
void emitCheck(llvm::Instruction &Before, CheckKind Kind, llvm::Value *Slot,
               const Mark &Site, llvm::ArrayRef<uint64_t> Frames,
               CheckText Note = {});

/// Makes a function with no result and an empty body, to hold a check on a
/// slot of \p Caller.
llvm::Function &createCheckFunction(llvm::Function &Caller,
                                    llvm::ArrayRef<llvm::Type *> Params);

/// Replaces \p Placeholder by the check on each of \p Frames.
void expandCheck(llvm::CallBase &Placeholder, const Mark &Site,
                 llvm::ArrayRef<uint64_t> Frames);

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_PLACING_LIFETIMECHECK_H
