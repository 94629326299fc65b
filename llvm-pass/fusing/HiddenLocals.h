//===- HiddenLocals.h - Locals that only point to each other --------------===//
//
// A generator's promise holds the addresses of its own frame and of the value
// that it yields. To LLVM a slot whose address is stored has escaped: any call
// may change it, and SROA leaves it whole. But where those addresses are stored
// only in locals that nothing else can reach, all of these locals are *hidden*.
//
// That is shown by induction. KnownValues.h takes the locals for hidden, and
// finds the code that can run. Then every use of their addresses in that code
// is followed, also through the fields that hold them. If one gets out of
// sight, its local is not hidden, and all starts again without it.
//
//===----------------------------------------------------------------------===//

#ifndef MUST_ELIDE_LLVM_PASS_FUSING_HIDDENLOCALS_H
#define MUST_ELIDE_LLVM_PASS_FUSING_HIDDENLOCALS_H

#include "llvm/IR/PassManager.h"

namespace must_elide {

/// Propagates the known values of \p F past all that cannot reach its hidden
/// locals. Each field of those that holds an address becomes a local of its
/// own, after which SROA can dissolve the rest.
void untangleHiddenLocals(llvm::Function &F,
                          llvm::FunctionAnalysisManager &FAM);

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_FUSING_HIDDENLOCALS_H
