//===- Peeling.h - Testing a stream in its first round alone --------------===//
//
// Each round of a loop around a stream tests the handles, headers and indices
// of all its stages. A round that passes leaves them as the next will find
// them. So the first round gets a copy of the loop to itself, and in the loop
// that remains KnownValues.h finds the outcome of each test.
//
//===----------------------------------------------------------------------===//

#ifndef MUST_ELIDE_LLVM_PASS_FUSING_PEELING_H
#define MUST_ELIDE_LLVM_PASS_FUSING_PEELING_H

#include "llvm/IR/Function.h"

namespace must_elide {

/// Peels each outermost loop of \p F that is short, makes no call, and switches
/// on an index. Returns whether there was one.
bool peelFirstRounds(llvm::Function &F);

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_FUSING_PEELING_H
