//===- Refusal.h - Why a call is not elided, in words ---------------------===//

#ifndef MUST_ELIDE_LLVM_PASS_MARKS_REFUSAL_H
#define MUST_ELIDE_LLVM_PASS_MARKS_REFUSAL_H

#include "llvm-pass/marks/Mark.h"

namespace must_elide {

/// Why a call site is not elided.
enum class Cause : uint8_t {
  Never,
  May,
  NotAwaited,
  Recursive,
  Unreachable,
  Indirect,
  Escape,
  Size,
  Exported,
  NoCoroutine,
  InAlloca,
  Skipped,
};

struct Refusal {
  Cause Why;
  /// The call site is `always`, or forwards one that is.
  bool Guaranteed = false;
  /// For Cause::Size, and for a recursion that the frame stack does not take.
  uint64_t Bytes = 0;
  /// The limit that Bytes is over is the capacity of the given storage.
  bool OverCapacity = false;
  /// The call goes to the frame stack instead.
  bool OnStack = false;
  /// The limit that Bytes is over is that for a cold call.
  bool IsCold = false;
  /// It would go to the frame stack, but for its promise's own allocator.
  bool NeedsStackForAll = false;
  /// For a call to a forwarder with Cause::Size, the call that it leads to
  /// which has the largest frame.
  const Mark *Largest = nullptr;
};

struct Wording {
  /// The name of the remark, which the report calls the cause.
  llvm::StringRef RemarkName;
  /// What follows `must-elide-` in the tag of the warning.
  llvm::StringRef Tag;
  std::string Reason;
  std::string Advice;
  /// What a record adds to the cause; docs/remarks.md lists these.
  llvm::StringRef Obstacle = "";
  bool IsRecycled = false;
};

Wording wordWarning(const Mark &Site, const Refusal &R);

/// The same, with a reason that also says where the frame goes instead.
Wording wordRemark(const Mark &Site, const Refusal &R);

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_MARKS_REFUSAL_H
