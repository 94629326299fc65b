//===- Segments.h - The memory of the frame stack -------------------------===//
//
// The frame stack is a list of segments. A *room* is the free part of one: two
// pointers, `top` and `end`. A frame is taken from a room by moving `top`.
//
//   segment:  | frame | frame | free ...  | link |--> next segment
//                             ^top        ^end
//
// At `end` lies the *link*: the `top` and `end` of the next segment, all of
// which is free. If there is none yet, the link's `end` is null, and its `top`
// holds the size that the next segment should get.
//
// The first link lies in the frame of the coroutine that owns the stack, and
// starts as two nulls (Lender.h). The room {&link, &link} has no bytes and that
// link at its end, so the first segment is added just as any other is.
//
// Most stacks belong to tasks that sleep or do not live long, so the first
// segment is small. Each further one is half as large again, up to a limit. A
// recursion crosses from one to the next at depths that are hard to predict, so
// its small segments grow faster.
//
//===----------------------------------------------------------------------===//

#ifndef MUST_ELIDE_LLVM_PASS_STACKING_SEGMENTS_H
#define MUST_ELIDE_LLVM_PASS_STACKING_SEGMENTS_H

#include "llvm-pass/stacking/Room.h"
#include "llvm-pass/support/Allocator.h"

namespace must_elide {

/// Emits the operations on segments. They are internal functions of each unit
/// that needs them, so there is no library.
class Segments {
public:
  Segments(llvm::Module &M, const Allocator &Heap);

  /// Whether the target has the Itanium ABI's operator new and exceptions.
  static bool isSupported(const llvm::Module &M);

  /// What the descriptor of a callee must start with for it to share these
  /// segments. One unit releases what another has allocated, and uses what that
  /// has poisoned, so both need the same allocator and the same sanitizer.
  uint32_t signature() const;

  /// `i1 (ptr Link, size Bytes, i1 UsesRoom, i1 Recursive)` makes Link name a
  /// segment of at least Bytes, in place of any that it did. The last two
  /// describe the callee. With \p Quietly it gives false where it would throw.
  llvm::Function &grow(bool Quietly);

  /// Releases the segment that \p Link names, and all after it. Gives the
  /// bytes that they had.
  llvm::Value *release(llvm::IRBuilderBase &Builder, llvm::Value &Link);

  // The first frame in a room lies at its top, or starts the next segment.

  /// Makes \p Free say that it has no such frame.
  void clearFirstFrame(llvm::IRBuilderBase &Builder, Room Free);
  /// Whether it has one that is not yet destroyed.
  llvm::Value *hasLiveFrame(llvm::IRBuilderBase &Builder, Room Free);

  /// Whether a dead frame is poisoned for AddressSanitizer.
  bool poisons() const { return Poisons; }
  void poisonFrames(llvm::IRBuilderBase &Builder, Room Free);
  void unpoison(llvm::IRBuilderBase &Builder, llvm::Value &From,
                llvm::Value &Bytes);

private:
  llvm::Value *allocate(llvm::IRBuilderBase &Builder, llvm::Value &Bytes,
                        bool Quietly, llvm::BasicBlock &Failed);
  void defineGrow(llvm::Function &F, bool Quietly);
  void defineRelease(llvm::Function &F);
  void poison(llvm::IRBuilderBase &Builder, llvm::Value &From,
              llvm::Value &Bytes);

  llvm::Module &M;
  const Allocator &Heap;
  llvm::LLVMContext &Context;
  llvm::PointerType *Pointer;
  llvm::IntegerType *Size;
  bool Poisons;
};

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_STACKING_SEGMENTS_H
