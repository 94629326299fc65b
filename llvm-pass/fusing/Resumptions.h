//===- Resumptions.h - Calls that resume a coroutine ----------------------===//
//
// Until CoroCleanup, both `handle.resume()` and a transfer have this form:
//
//   %resume = call ptr @llvm.coro.subfn.addr(ptr %handle, i8 0)
//   call void %resume(ptr %handle)
//
//===----------------------------------------------------------------------===//

#ifndef MUST_ELIDE_LLVM_PASS_FUSING_RESUMPTIONS_H
#define MUST_ELIDE_LLVM_PASS_FUSING_RESUMPTIONS_H

#include "llvm/IR/InstrTypes.h"

namespace must_elide {

/// The handle that \p I resumes, if it is such a call.
llvm::Value *resumedBy(const llvm::Instruction &I);

/// Makes \p Resumption resume \p Handle, and look up its function just before.
void setResumed(llvm::CallBase &Resumption, llvm::Value &Handle);

/// Whether \p Handle is what std::noop_coroutine() returns. The standard says
/// that resuming it has no effect.
bool isNoopHandle(const llvm::Value &Handle);

/// Returns whether \p F had any resumptions of that handle.
bool eraseNoopResumptions(llvm::Function &F);

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_FUSING_RESUMPTIONS_H
