//===- Steps.h - The changes that a user can leave out --------------------===//
//
// Each change to a program that the pass could do without is a step, and asks
// here before it is made. The program must be correct whichever steps are
// refused. `bisect`, `skip` and LLVM's -opt-bisect-limit all work that way, and
// the steps taken are the pass's statistics. docs/finding-a-fault.md lists
// them.
//
//===----------------------------------------------------------------------===//

#ifndef MUST_ELIDE_LLVM_PASS_MARKS_STEPS_H
#define MUST_ELIDE_LLVM_PASS_MARKS_STEPS_H

#include "llvm-pass/marks/Mark.h"
#include "llvm/IR/LLVMContext.h"
#include <optional>

namespace must_elide {

enum class Step : uint8_t {
  // These three decide where frames live. All others are fusion.
  Elide,
  Publish,
  Recycle,

  // For one call.
  InlineRamp,
  CallDirectly,
  GuessHandle,
  DescribeAwaiter,
  MakeStream,
  FuseAwait,
  CopyContinuation,

  // For one coroutine.
  ReadAwaitersFirst,
  PrepareChild,
  ForwardLoads,
  PropagateValues,
  SeparateWaits,
  PeelStreams,
  SinkStores,
  LoopOnRecursion,
  SpareRegisters,
};

/// Numbers the steps of one module.
class StepGate {
public:
  /// With \p Limit, prints all steps and refuses those after that many.
  StepGate(llvm::LLVMContext &Context, std::optional<uint64_t> Limit)
      : Context(&Context), Limit(Limit) {}

  /// Whether to take a step. \p Subject is the mark of the call that it is for,
  /// or else the mark that stands for its function.
  bool allows(Step Kind, const Mark &Subject);

private:
  llvm::LLVMContext *Context;
  std::optional<uint64_t> Limit;
  uint64_t Count = 0;
};

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_MARKS_STEPS_H
