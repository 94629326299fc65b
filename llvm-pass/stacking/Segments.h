//===- Segments.h - The memory of the frame stack -------------------------===//
//
// A room is free memory, from `top` up to `end`. Taking a frame from it moves
// `top`. At `end` lies a link, which is the room to go on in once this one is
// full: the whole of the next segment.
//
//   segment:  | frame | frame | free ...  | link |--> next segment
//                             ^top        ^end
//
// A link whose `end` is null names no segment yet, and its `top` is the size
// that it advises for one. So a full room with any link at its end is a stack,
// and the coroutine that holds the first link owns it (Lender.h).
//
// The first segment fits its frame exactly, for the sake of tasks that sleep
// there. Each further one is half as large again, up to a limit. Going
// from one to the next is hard to predict in a recursion, whose small segments
// therefore grow faster. An owner that awaits in a loop merges them.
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

  /// `i1 (ptr Link, size Bytes, i1 Recursive)` makes Link a room of at least
  /// Bytes, in place of what it was. With \p Quietly it gives false where it
  /// would throw.
  llvm::Function &grow(bool Quietly);

  /// `void (ptr Link)` replaces the segment that Link names and those after it,
  /// which hold no frame, by one; unless the first is large. With \p Quietly,
  /// which a unit with exceptions needs, it leaves none if it cannot allocate.
  llvm::Function &merge(bool Quietly);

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

/// Removes the merging of segments from \p F, which is never needed.
void dropMerges(llvm::Function &F);

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_STACKING_SEGMENTS_H
