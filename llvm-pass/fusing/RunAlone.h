//===- RunAlone.h - One transform of fusion as a pass of its own ----------===//
//
// `opt -passes='must-elide-fuse<NAME>'` applies one transform to each function
// that states facts (Facts.h). It calls the code that the Fuser calls, and
// leaves out only the Fuser's choice of where a transform pays.
//
// The transforms assert what the pipeline guarantees. IR that is written by
// hand guarantees nothing, so here each of those conditions is an error.
//
//===----------------------------------------------------------------------===//

#ifndef MUST_ELIDE_LLVM_PASS_FUSING_RUNALONE_H
#define MUST_ELIDE_LLVM_PASS_FUSING_RUNALONE_H

#include "llvm/IR/PassManager.h"

namespace must_elide {

/// Adds the pass for \p Name to \p MPM, if that is `must-elide-fuse<NAME>`.
/// For an unknown NAME, prints the valid ones and returns false.
bool parseFusionTransform(llvm::StringRef Name, llvm::ModulePassManager &MPM);

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_FUSING_RUNALONE_H
