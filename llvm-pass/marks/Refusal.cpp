//===- Refusal.cpp - Why a call is not elided, in words -------------------===//

#include "llvm-pass/marks/Refusal.h"
#include "llvm/ADT/StringExtras.h"

using namespace llvm;

namespace must_elide {

Wording wordWarning(const Mark &Site, const Refusal &R) {
  switch (R.Why) {
  case Cause::Never:
    if (Site.Decision == Policy::Never && Site.DecidedBy == Rule::Option)
      return {"Never", "", "never= names its type", ""};
    return {"Never", "",
            Site.Decision == Policy::Never && Site.DecidedBy != Rule::Macro
                ? "its policy says 'never'"
                : "MUST_NOT_ELIDE says 'never'",
            ""};
  case Cause::May:
    return {"May", "", "it is 'may', so the optimiser chooses", ""};
  case Cause::NotAwaited:
    return {"NotAwaited", "",
            "it is not the operand of co_await, so the optimiser chooses", ""};
  case Cause::Recursive:
    return {"Recursive", "recursive",
            "it is recursive, so its frame would contain itself",
            "wrap one call on the cycle in MUST_NOT_ELIDE"};
  case Cause::Unreachable:
    return {"Unreachable", "unreachable",
            "it has no definition in this translation unit",
            "define it here or in a header, declare it with "
            "MUST_ELIDE_FRAME(BYTES), or wrap the call in MUST_NOT_ELIDE"};
  case Cause::Indirect:
    if (Site.Bound && !Site.Indirect)
      return {"Indirect", "indirect",
              "its name stands for other code, which the bound does not reach",
              "call the definition itself, or wrap the call in MUST_NOT_ELIDE"};
    if (Site.Bound)
      return {"Indirect", "indirect",
              "the call is virtual, and with this target and these flags an "
              "overrider cannot publish its frame",
              "make the function final, or wrap the call in MUST_NOT_ELIDE"};
    return {"Indirect", "indirect",
            "the call is indirect, so the callee is unknown",
            "call the function by name, make a virtual one final or declare it "
            "with MUST_ELIDE_FRAME(BYTES), or wrap the call in "
            "MUST_NOT_ELIDE"};
  case Cause::Escape:
    if (Site.Unproved)
      return {"Escape", "escape",
              "the coroutine is not proved to end before its frame does",
              "wrap the call in MUST_ELIDE if it does, or else in "
              "MUST_NOT_ELIDE"};
    return {"Escape", "escape", "the returned object would outlive its frame",
            Site.Advice + (Site.Advice.empty() ? "" : ", or ") +
                "wrap the call in MUST_NOT_ELIDE"};
  case Cause::Size:
    if (R.IsCold)
      return {"Size", "size",
              "the call is cold, and its frame of " + utostr(R.Bytes) +
                  " bytes is over " + utostr(ColdLimit),
              ""};
    if (R.OverCapacity)
      return {"Size", "size",
              (R.Largest ? "the frame of '" + R.Largest->Callee + "'"
                         : "its frame") +
                  " needs " + utostr(R.Bytes) +
                  " bytes, and the given storage has " + utostr(Site.Capacity),
              "shrink the frame, or enlarge the must_elide_storage"};
    return {"Size", "size",
            "its frame of " + utostr(R.Bytes) + " bytes is over " +
                (R.Guaranteed
                     ? "max-frame=" + utostr(Site.Options.MaxFrame)
                     : "awaited-limit=" + utostr(Site.Options.AwaitedLimit)),
            "shrink the frame, raise -fplugin-arg-must_elide-max-frame, or "
            "wrap the call in MUST_NOT_ELIDE"};
  case Cause::Exported:
    return {"Exported", "escape",
            "'" + Site.Caller +
                "' returns it, and has no frame to borrow when it is called "
                "through a pointer or from another translation unit",
            "make that function static or inline and call it by name, or wrap "
            "the call in MUST_NOT_ELIDE"};
  case Cause::InAlloca:
    return {"Unreachable", "unreachable",
            "this ABI builds its arguments in a block that no slot can follow",
            "pass its class objects by reference, or wrap the call in "
            "MUST_NOT_ELIDE"};
  case Cause::Skipped:
    return {"Skipped", "skipped",
            Site.Skipped ? "skip= names the function that it stands in"
                         : "it is past the last step that bisect= allows",
            "remove that option, or wrap the call in MUST_NOT_ELIDE"};
  case Cause::NoCoroutine:
    return {"May", "policy",
            "it is not a coroutine, and returns no call that could be elided",
            "remove MUST_ELIDE"};
  }
  llvm_unreachable("unknown cause");
}

Wording wordRemark(const Mark &Site, const Refusal &R) {
  Wording W = wordWarning(Site, R);
  if (R.OnStack) {
    W.Reason += "; it uses the frame stack";
    return W;
  }
  if (R.Why == Cause::Recursive && R.Bytes > Site.Options.AwaitedLimit) {
    W.Reason +=
        ", and " + wordWarning(Site, {Cause::Size, false, R.Bytes}).Reason;
    W.Obstacle = "Limit";
  } else if (R.Why == Cause::Recursive && R.Bytes) {
    W.Reason += ", and that needs more alignment than the frame stack has";
    W.Obstacle = "Unsupported";
  } else if (R.NeedsStackForAll) {
    W.Reason += "; its promise has its own allocator, so it uses the frame "
                "stack only with frame-stack=all";
    W.Obstacle = "OwnAllocator";
  } else if (R.Why == Cause::Size && !R.Guaranteed && !R.IsCold) {
    W.Obstacle = "Limit";
  }
  // A lost `always` behaves as `never`.
  W.IsRecycled = Site.Recycled && !R.Guaranteed && R.Why != Cause::Never;
  if (W.IsRecycled) {
    W.Reason += "; its frame is recycled";
    W.Obstacle = "";
  }
  return W;
}

} // namespace must_elide
