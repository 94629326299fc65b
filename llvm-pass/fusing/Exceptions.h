//===- Exceptions.h - What fusion knows about C++ exceptions --------------===//
//
// The usual promise keeps an exception in a std::exception_ptr. LLVM knows
// nothing of that type's functions, so to it every such frame has escaped and
// every such coroutine can throw.
//
//===----------------------------------------------------------------------===//

#ifndef MUST_ELIDE_LLVM_PASS_FUSING_EXCEPTIONS_H
#define MUST_ELIDE_LLVM_PASS_FUSING_EXCEPTIONS_H

#include "llvm/IR/InstrTypes.h"

namespace must_elide {

/// Whether \p F is a part of the runtime that throws, catches or keeps
/// exceptions.
bool isExceptionRuntime(const llvm::Function &F);

/// Makes the functions of std::exception_ptr that \p F calls work on a copy of
/// the pointer wherever that lies in a frame, so that the frame's address is
/// not taken. Returns whether it changed \p F.
bool isolateExceptionPointers(
    llvm::Function &F, llvm::function_ref<bool(const llvm::Value &)> IsFrame);

/// Does that, and notes that the end of a handler which has kept its exception
/// destroys nothing, and so cannot throw.
void simplifyExceptionHandling(llvm::Function &Resume,
                               const llvm::Value &Frame);

/// Whether an exception can leave an unsplit coroutine after \p From.
bool canThrowOutAfter(llvm::BasicBlock &From);

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_FUSING_EXCEPTIONS_H
