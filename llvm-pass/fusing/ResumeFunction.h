//===- ResumeFunction.h - A resume function and its variants --------------===//
//
// CoroSplit makes each resume function in this shape:
//
//   switch (frame.index) { case K: goto resume_point_K; ... }
//   ...
//   frame.index = K; next = await_suspend(frame); musttail next.resume(next)
//
// The tail call is a transfer. Two variants do the same work, but return `next`
// to their caller, or null where the coroutine just suspends:
//
//  - The step function can be entered at any resume point.
//  - The start function is for a coroutine that has not run yet. It is small,
//    and exists only to be inlined.
//
//===----------------------------------------------------------------------===//

#ifndef MUST_ELIDE_LLVM_PASS_FUSING_RESUMEFUNCTION_H
#define MUST_ELIDE_LLVM_PASS_FUSING_RESUMEFUNCTION_H

#include "llvm/IR/IRBuilder.h"
#include "llvm/IR/Instructions.h"
#include <optional>

namespace must_elide {

/// Whether \p F is no unsplit coroutine, and has the type of a resume or
/// cleanup function, `void (ptr)`, or that of a variant, `ptr (ptr)`.
bool hasResumeType(const llvm::Function &F);
bool hasVariantType(const llvm::Function &F);

/// The field of a frame that says where its coroutine is suspended.
struct IndexField {
  llvm::IntegerType *Type;
  int64_t Offset;

  llvm::LoadInst *load(llvm::IRBuilderBase &Builder, llvm::Value &Frame) const;
  /// The constant that \p I stores there, if it does.
  llvm::ConstantInt *storedBy(llvm::Instruction &I, llvm::Value &Frame) const;
};

/// One resume point of a coroutine that has several.
struct ResumeIndex {
  IndexField Field;
  uint64_t Value;
};

/// The switch at the start of a resume function. One that has a single resume
/// point has none.
struct Dispatch {
  /// Matches only if a jump to a resume point does all that a call would, and
  /// the switch is on a private load (PrivateLoads.h).
  static std::optional<Dispatch> find(llvm::Function &Resume);

  /// Null if there is no such point.
  llvm::BasicBlock *resumePoint(uint64_t Index) const;

  llvm::SwitchInst *Switch;
  IndexField Index;
};

/// A block to which a jump does all that a call to \p Resume would.
llvm::BasicBlock &splitOffEntry(llvm::Function &Resume);

/// The transfer that ends \p BB, if one does.
llvm::CallInst *transferIn(llvm::BasicBlock &BB);

/// Ends the block of \p Builder with a transfer to \p Next.
void createTransfer(llvm::IRBuilderBase &Builder, llvm::Value &Next);

bool hasTransfers(llvm::Function &Resume);

/// Whether \p Resume has no guaranteed tail calls but its transfers.
bool canReturnNext(llvm::Function &Resume);

/// An internal copy, for inlining.
llvm::Function &copyResume(llvm::Function &Resume);

/// Copies what \p Resume does from resume point \p First on, or else all of it.
llvm::Function &createStart(llvm::Function &Resume,
                            std::optional<uint64_t> First);

bool callsStep(const llvm::Function &F);

/// Moves the body of \p Resume into a step function, which \p Resume calls.
/// A step function and its callers are on the stack together, so they stay out
/// of line: inlining any would add the locals of yet another function.
llvm::Function &outlineStep(llvm::Function &Resume);

/// Undoes that, if nothing else has come to call \p Step.
void mergeStepBack(llvm::Function &Step);

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_FUSING_RESUMEFUNCTION_H
