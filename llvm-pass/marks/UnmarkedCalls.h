//===- UnmarkedCalls.h - Calls that the front end has missed --------------===//
//
// The front end marks calls before Clang generates code, so it has to predict
// which code that will be. A call that it misses would allocate in silence.
// To check the prediction, it puts a marker in each coroutine whose policy can
// say `always`:
//
//   define ptr @child() presplitcoroutine {
//     call void @__must_elide_all_marked_needs_fpass_plugin(ptr @mark)
//
// That claims that every direct call to @child in this module has a mark. IR
// that makes no such claim is not checked. Neither are calls from other
// modules, since the marker is gone before any are linked in.
//
//===----------------------------------------------------------------------===//

#ifndef MUST_ELIDE_LLVM_PASS_MARKS_UNMARKEDCALLS_H
#define MUST_ELIDE_LLVM_PASS_MARKS_UNMARKEDCALLS_H

#include "llvm/IR/PassManager.h"

namespace must_elide {

/// Warns of each call that breaks such a claim, and removes the claims. It must
/// run while the calls still have their markers.
struct UnmarkedCallsPass : llvm::PassInfoMixin<UnmarkedCallsPass> {
  static llvm::PreservedAnalyses run(llvm::Module &M,
                                     llvm::ModuleAnalysisManager &);
  static bool isRequired() { return true; }
};

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_MARKS_UNMARKEDCALLS_H
