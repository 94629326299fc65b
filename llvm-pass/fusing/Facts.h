//===- Facts.h - What a transform that runs alone is told -----------------===//
//
// In the pipeline, the Fuser knows how the functions of a module belong
// together. A test states that in a list on each function to be transformed:
//
//   define void @child.resume(ptr %frame) !must_elide.fuse !0
//   !0 = !{!{!"first", i64 0}, !{!"cleanup", ptr @child.cleanup}}
//
// The format is internal. docs/fusion.md lists the facts, and who reads them.
//
//===----------------------------------------------------------------------===//

#ifndef MUST_ELIDE_LLVM_PASS_FUSING_FACTS_H
#define MUST_ELIDE_LLVM_PASS_FUSING_FACTS_H

#include "llvm-pass/fusing/HandOver.h"
#include "llvm-pass/fusing/Streams.h"
#include "llvm/Support/Error.h"

namespace must_elide {

inline constexpr llvm::StringLiteral FactsKind = "must_elide.fuse";

struct Facts {
  /// \p F must have metadata of FactsKind.
  static llvm::Expected<Facts> read(llvm::Function &F);

  /// The resume function that the function is, or is a variant of. Null for a
  /// variant that names none.
  llvm::Function *Resume = nullptr;
  llvm::Function *Cleanup = nullptr;
  /// The resume point that the ramp leaves the coroutine at.
  std::optional<uint64_t> First;
  /// What lives in the slot of each await.
  std::optional<ChildEntry> Child;
  /// The generators in the frame, from the one that is awaited on.
  llvm::SmallVector<StreamStage, 0> Stages;
  bool CopySwitch = false;
};

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_FUSING_FACTS_H
