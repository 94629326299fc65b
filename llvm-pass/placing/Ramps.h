//===- Ramps.h - Starting a coroutine in a slot ---------------------------===//
//
// A coroutine has one body, whether its frame is on the heap or in a slot. Only
// the ramp differs: the one for slots is a copy in which, as CoroElide has it,
// coro.alloc is false, coro.free is null and coro.begin is the slot.
//
//===----------------------------------------------------------------------===//

#ifndef MUST_ELIDE_LLVM_PASS_PLACING_RAMPS_H
#define MUST_ELIDE_LLVM_PASS_PLACING_RAMPS_H

#include "llvm-pass/placing/Stacker.h"

namespace must_elide {

/// Makes a ramp for \p Source that takes a slot. Until buildRamp, its body just
/// calls \p Source, which orders the two in the call graph.
llvm::Function *declareRamp(llvm::Function &Source, llvm::StringRef Suffix,
                            RoomParameters Room);

/// The coroutine that \p Ramp, from declareRamp, will be copied from.
llvm::Function &sourceOfRamp(llvm::Function &Ramp);

/// Gives \p Ramp its body. Its source must have been split.
void buildRamp(llvm::Function &Ramp, const PlacedCallee &Info,
               const StackedCoroutine &OnStack);

/// To be called just before \p F is split. A coroutine that runs off its end
/// releases its frame in the resume function, which heap frames and slots
/// share. This makes each such release depend on a flag in the frame, or with
/// \p All every release.
void guardReleases(llvm::Function &F, bool All);

/// To be called just after: settles the guards in \p M.
void resolveReleaseGuards(llvm::Module &M, bool EverAllocated);

/// Removes code that constants have made dead, as -O0 would not: a program
/// need not define an allocation function that it never calls.
void foldConstantBranches(llvm::Function &F);

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_PLACING_RAMPS_H
