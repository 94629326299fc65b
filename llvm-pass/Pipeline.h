//===- Pipeline.h - Joining LLVM's pipelines ------------------------------===//

#ifndef MUST_ELIDE_LLVM_PASS_PIPELINE_H
#define MUST_ELIDE_LLVM_PASS_PIPELINE_H

namespace llvm {
class PassBuilder;
} // namespace llvm

namespace must_elide {

/// Adds the pass to the default pipelines of \p PB, and makes its names known
/// to it. A second registration does nothing.
void registerPasses(llvm::PassBuilder &PB);

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_PIPELINE_H
