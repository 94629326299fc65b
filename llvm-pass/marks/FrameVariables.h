//===- FrameVariables.h - Which variables a frame holds -------------------===//
//
// CoroSplit does not say which allocas it has moved into the frame, and its
// debug type for the frame names just one of those that share a field. So
// before the split, each user of an alloca gets metadata that says which
// operand that is. Afterwards the operand is either an alloca still, or a field
// of the frame:
//
//   call void @fill(ptr %buffer), !must_elide.variables !{i32 0, i32 3}
//
//   %field = getelementptr inbounds i8, ptr %frame, i64 24
//   call void @fill(ptr %field), !must_elide.variables !{i32 0, i32 3}
//
//===----------------------------------------------------------------------===//

#ifndef MUST_ELIDE_LLVM_PASS_MARKS_FRAMEVARIABLES_H
#define MUST_ELIDE_LLVM_PASS_MARKS_FRAMEVARIABLES_H

#include "llvm-pass/marks/Mark.h"
#include "llvm/IR/ValueHandle.h"
#include <vector>

namespace llvm {
class PassBuilder;
} // namespace llvm

namespace must_elide {

class FrameVariables {
public:
  /// To be made just before \p Coroutine is split. \p Slots are the allocas of
  /// its nested frames.
  FrameVariables(llvm::Function &Coroutine,
                 llvm::ArrayRef<const llvm::Value *> Slots);

  /// Whether \p F has the debug info, and the build the records, for this.
  static bool areWanted(const llvm::Function &F);

  /// To be called just after the split. Removes the metadata, and records the
  /// largest variables.
  void record(llvm::StringRef Symbol);

  /// Does all this for the coroutines that the pipeline of \p PB splits.
  static void follow(llvm::PassBuilder &PB);

private:
  struct Variable {
    /// The name, or for a temporary its class if that is known.
    std::string Name;
    Location At;
    uint64_t Bytes = 0;
    /// Zero, where the resume function lies, if it is not known.
    uint64_t Offset = 0;
    bool IsTemporary = true, IsSlot = false, IsInFrame = false;
  };

  void readTags(llvm::Function &Part);
  uint64_t slotBytes();

  llvm::WeakVH Ramp;
  std::vector<Variable> Variables;
};

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_MARKS_FRAMEVARIABLES_H
