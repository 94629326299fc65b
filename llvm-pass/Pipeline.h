//===- Pipeline.h - Joining LLVM's pipelines ------------------------------===//

#ifndef MUST_ELIDE_LLVM_PASS_PIPELINE_H
#define MUST_ELIDE_LLVM_PASS_PIPELINE_H

namespace llvm {
class PassBuilder;
} // namespace llvm

namespace must_elide {

/// Adds the pass to the default pipelines of \p PB, and makes `must-elide` and
/// `print<must-elide>` known to it. A second registration finds nothing to do.
void registerPasses(llvm::PassBuilder &PB);

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_PIPELINE_H
