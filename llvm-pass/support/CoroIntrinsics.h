//===- CoroIntrinsics.h - Finding the parts of a coroutine ----------------===//
//
// LLVM 19 does not install its classes for the coroutine intrinsics, so the
// few facts that the pass needs about their operands are stated here.
//
//===----------------------------------------------------------------------===//

#ifndef MUST_ELIDE_LLVM_PASS_SUPPORT_COROINTRINSICS_H
#define MUST_ELIDE_LLVM_PASS_SUPPORT_COROINTRINSICS_H

#include "llvm/ADT/SmallPtrSet.h"
#include "llvm/ADT/SmallVector.h"
#include "llvm/IR/IntrinsicInst.h"

namespace must_elide {

/// The intrinsics through which CoroElide moves a frame off the heap.
struct CoroProtocol {
  llvm::CallBase *Id = nullptr;
  llvm::CallBase *Begin = nullptr;
  llvm::SmallVector<llvm::CallBase *, 1> Allocs;
  llvm::SmallVector<llvm::CallBase *, 2> Frees;

  /// Finds those of \p Coroutine, and not of a ramp inlined into it, in
  /// \p Body: the coroutine itself or a copy.
  static CoroProtocol find(llvm::Function &Body,
                           const llvm::Function &Coroutine);
  static CoroProtocol find(llvm::Function &F) { return find(F, F); }

  /// Makes the coro.id in \p Copy, an unsplit copy of \p Model, its own.
  static void reassign(llvm::Function &Copy, const llvm::Function &Model);

  enum Part : uint8_t { Resume, Destroy, Cleanup };

  /// A function that CoroSplit made. Null before the split, and for a coroutine
  /// that never suspends.
  llvm::Function *part(Part Which) const;
};

/// The alignment that the allocation function of coroutine \p F promises. For
/// any other function, the usual one.
llvm::Align heapAlignment(llvm::Function &F);

inline bool isIntrinsic(const llvm::Value *V, llvm::Intrinsic::ID ID) {
  const auto *Call = llvm::dyn_cast<llvm::CallBase>(V);
  return Call && Call->getIntrinsicID() == ID;
}

llvm::SmallVector<llvm::CallBase *> findIntrinsics(llvm::Function &F,
                                                   llvm::Intrinsic::ID ID);

inline bool isFinalSuspend(const llvm::CallBase &Suspend) {
  return llvm::cast<llvm::Constant>(Suspend.getArgOperand(1))->isOneValue();
}

/// Where control goes from \p Suspend when the coroutine is resumed, or null if
/// no switch shows that.
llvm::BasicBlock *resumeSuccessor(llvm::CallBase &Suspend);

/// The blocks that the resume function of the unsplit \p F may run.
llvm::SmallPtrSet<llvm::BasicBlock *, 32> findResumedBlocks(llvm::Function &F);

inline bool isAwaitSuspend(const llvm::Value *V) {
  return isIntrinsic(V, llvm::Intrinsic::coro_await_suspend_handle) ||
         isIntrinsic(V, llvm::Intrinsic::coro_await_suspend_bool) ||
         isIntrinsic(V, llvm::Intrinsic::coro_await_suspend_void);
}

/// The operands of llvm.coro.await.suspend.*.
enum AwaitOperand : uint8_t { AwaitAwaiter, AwaitFrame, AwaitWrapper };

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_SUPPORT_COROINTRINSICS_H
