//===- BlockCache.h - The blocks that a thread keeps ----------------------===//
//
// Each unit defines these functions for itself. The cache is one thread-local
// variable for each executable or shared library, and for each allocator.
//
//   struct { size_t budget; State state; bool missed; void *lists[]; } cache;
//
//   take(size):                           give(block, size):
//     if (block = pop(lists[class]))        if (budget < bytes)
//       return budget += bytes, block;        return overflow(block);
//     return refill(bytes);                 budget -= bytes;
//                                           push(lists[class], block);
//
// `class` and `bytes` are the size rounded up, and so are constants in the end.
// A block's first word links it into its list.
//
// The budget is zero until the thread's first refill(), which arranges for the
// cache to be emptied when the thread ends. From then on it is zero again. So a
// thread that only destroys frames keeps none, nor does one that is ending.
//
// overflow() gives the block back to the allocator. But if take() has missed
// since the last overflow, the thread may have moved on to other sizes. Then it
// first empties the other lists, which mostly makes room.
//
// With a limit of zero there is no cache, and both only call the allocator.
//
//===----------------------------------------------------------------------===//

#ifndef MUST_ELIDE_LLVM_PASS_RECYCLING_BLOCKCACHE_H
#define MUST_ELIDE_LLVM_PASS_RECYCLING_BLOCKCACHE_H

#include "llvm-pass/support/Allocator.h"

namespace must_elide {

/// What take() does when the allocator has no memory.
enum class OnFailure : uint8_t {
  /// Throws std::bad_alloc or, in a unit with no exceptions, ends the program.
  Throw,
  ReturnNull,
  Trap
};

class BlockCache {
public:
  /// A thread is to keep at most \p Limit bytes. With \p Poisons,
  /// AddressSanitizer is told that a kept block is dead.
  BlockCache(llvm::Module &M, const Allocator &Heap, uint64_t Limit,
             bool Poisons);

  // Unless Padding is zero, it is a power of two. The block is then that much
  // larger, and the frame lies at a multiple of it, after the block's address.

  /// `ptr (size Size, size Padding)`
  llvm::Function &take(OnFailure Failure);
  static llvm::StringRef nameOfTake(OnFailure Failure);
  /// `void (ptr Frame, size Size, size Padding)`
  llvm::Function &give();

private:
  /// The lists, and the size of their blocks.
  struct SizeClass {
    llvm::Value *Index, *Bytes;
  };
  class Builder;

  llvm::Function &define(llvm::StringRef Name, llvm::Type *Result,
                         llvm::ArrayRef<llvm::Type *> Params,
                         llvm::function_ref<void(Builder &)> Emit);
  llvm::GlobalVariable &variable();
  llvm::Function &refill(OnFailure Failure);
  llvm::Function &overflow();
  llvm::Function &drain();
  llvm::Function &close();
  void closeBeforeUnloading();
  llvm::Value *allocate(Builder &B, llvm::Value &Bytes, OnFailure Failure);
  void release(Builder &B, llvm::Value &Block, llvm::Value &Bytes);

  llvm::Module &M;
  const Allocator &Heap;
  uint64_t Limit;
  bool Poisons;
  llvm::Type *Void, *Pointer;
  llvm::IntegerType *Size;
};

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_RECYCLING_BLOCKCACHE_H
