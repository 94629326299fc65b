//===- Boundaries.h - Between two lifetimes in the same bytes -------------===//
//
// Type-based alias analysis (TBAA) lets LLVM reorder an access to an int and an
// access to a float, even at one address. Between two heap frames at the same
// address stand operator delete and operator new, which stop that. Between two
// frames that the pass puts in the same bytes, it must put a *boundary*.
//
// A boundary claims to read and write those bytes, so no access to them passes
// it: not even one that is inlined at link time. While the pass is at work it
// is
//
//   call void @llvm.memmove(ptr %bytes, ptr %bytes, i64 N, i1 true)
//
// which changes nothing, is never deleted, and lets LLVM optimise all other
// bytes as before. In the end it becomes empty assembly, which takes no code
// and binds the instruction scheduler too.
//
//===----------------------------------------------------------------------===//

#ifndef MUST_ELIDE_LLVM_PASS_PLACING_BOUNDARIES_H
#define MUST_ELIDE_LLVM_PASS_PLACING_BOUNDARIES_H

#include "llvm/IR/IRBuilder.h"
#include "llvm/IR/PassManager.h"

namespace must_elide {

/// Inserts a boundary for the \p Size bytes at \p Address.
void insertBoundary(llvm::IRBuilderBase &Builder, llvm::Value &Address,
                    uint64_t Size);

/// A transform that makes no use of types may move any access past a boundary,
/// provided that the access loses its type.
bool isBoundary(const llvm::Instruction &I);

/// Gives the boundaries of \p F their final form. Those of a local whose every
/// access is in view go instead, and the accesses lose their types.
void finishBoundaries(llvm::Function &F, llvm::FunctionAnalysisManager &FAM);

/// All instructions that can ever access \p Local, also in the wrapper of an
/// await_suspend; or nothing, if its address goes out of sight.
std::optional<llvm::SmallVector<llvm::Instruction *>>
findAllAccesses(llvm::AllocaInst &Local);

void dropTypes(llvm::ArrayRef<llvm::Instruction *> Accesses);

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_PLACING_BOUNDARIES_H
