//===- Inlining.h - Inlining what LLVM's inliner could not see ------------===//
//
// Before a coroutine is split, code that is inlined into it may be moved across
// its suspensions, and a plain function may yet be inlined into a coroutine. So
// only this is allowed in a function that is inlined there:
//
//  - Control flow, arithmetic and memory accesses. They mean the same on any
//    thread, and LLVM moves no access across a suspension.
//  - Calls that may write memory, which LLVM does not move at all. A call that
//    writes none may be asking which thread it is on.
//  - Values and locals that are no more aligned than operator new's memory, as
//    they may end up in a heap frame.
//
// After the split no suspension is left, and inlining is as safe as anywhere.
// In both cases the callee's locals are few, and of a fixed size.
//
//===----------------------------------------------------------------------===//

#ifndef MUST_ELIDE_LLVM_PASS_FUSING_INLINING_H
#define MUST_ELIDE_LLVM_PASS_FUSING_INLINING_H

#include "llvm/IR/InstrTypes.h"
#include "llvm/IR/PassManager.h"

namespace must_elide {

/// The most machine stack that an inlined function may take.
inline constexpr uint64_t InlinedStackLimit = 256;

/// The largest start function, eager ramp or generator that is inlined, in
/// instructions. With several callers it is copied several times.
inline constexpr unsigned StartLimit = 180;
inline constexpr unsigned SharedStartLimit = 80;

/// One with a copy for the path that waits (WaitPaths.h) may be this much
/// larger.
inline constexpr unsigned WaitPathFactor = 3;

/// Whether such a function can be inlined, and weighs no more than \p Limit.
bool isWorthInlining(llvm::Function &Start, unsigned Limit);

/// The instructions of \p F that are likely to take code, counted no further
/// than just past \p Limit.
unsigned countInstructions(const llvm::Function &F, unsigned Limit);

/// Whether the attributes of the two let \p Callee be inlined into \p Caller.
bool areInlineCompatible(llvm::Function &Caller, llvm::Function &Callee,
                         llvm::FunctionAnalysisManager &FAM);

/// Each inlines \p Call if its callee is defined here, has at most \p Limit
/// instructions, and is allowed at that stage. `noinline` is for the caller to
/// heed.
bool inlineBeforeSplit(llvm::CallBase &Call, unsigned Limit,
                       llvm::FunctionAnalysisManager &FAM);
bool inlineAfterSplit(llvm::CallBase &Call, unsigned Limit,
                      llvm::FunctionAnalysisManager &FAM);

/// Whether inlineBeforeSplit would take a plain call of \p Callee.
bool canInlineBeforeSplit(llvm::Function &Caller, llvm::Function &Callee,
                          unsigned Limit, llvm::FunctionAnalysisManager &FAM);

/// The usual limit for a callee of \p Caller. It keeps code and compile time
/// linear in a deep tree of awaits.
unsigned inlineLimit(const llvm::Function &Caller);

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_FUSING_INLINING_H
