//===- Gate.cpp - Whether a build passes ----------------------------------===//

#include "Gate.h"
#include "Causes.h"
#include "Text.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"

using namespace llvm;

namespace must_elide::report {

// The words in --allow that accept the calls in a place, whatever their cause.
static constexpr StringLiteral AnyRecycled = "Recycled";
static constexpr StringLiteral AnyOnStack = "FrameStack";

Error Gate::validate() const {
  for (const std::string &Word : Allowed)
    if (Word != AnyRecycled && Word != AnyOnStack &&
        !is_contained(knownCauses(), Word))
      return createStringError(
          "unknown cause '" + Word + "' in --allow; the causes are " +
          join(knownCauses(), ", ") + "; " + AnyRecycled +
          " accepts every recycled call, and " + AnyOnStack +
          " every call that the frame stack is known to serve");
  return Error::success();
}

bool Gate::allows(const AllocatingCall &Call) const {
  return is_contained(Allowed, Call.Cause) ||
         (Call.LivesIn == Fallback::Recycled &&
          is_contained(Allowed, AnyRecycled)) ||
         (Call.LivesIn == Fallback::FrameStack && Call.Obstacle.empty() &&
          is_contained(Allowed, AnyOnStack));
}

void Gate::check(const Report &R, const TextLimits &Limits,
                 function_ref<void(const Twine &)> Fail) const {
  std::vector<const AllocatingCall *> Calls;
  for (const AllocatingCall &Call : R.Allocating)
    if (!allows(Call))
      Calls.push_back(&Call);
  if (!Earlier) {
    if (!Calls.empty())
      Fail(Twine(Calls.size()) + (Calls.size() == 1 ? " call still allocates"
                                                    : " calls still allocate"));
    return;
  }

  for (const AllocatingCall *Call : Earlier->newCalls(Calls))
    Fail(describe(Call->Where) +
         ": new allocation: " + Limits.name(Call->Callee) + ", called by " +
         Limits.name(Call->Caller) + " (" + Call->Cause + ": " + Call->Reason +
         ")");
  for (auto [Now, Before] : Earlier->grownFrames(R.Frames, Growth))
    Fail(describe(Now->Where) + ": the frame of " +
         Limits.name(Now->Coroutine) + " has grown from " + Twine(Before) +
         " to " + Twine(Now->Bytes) + " bytes");
}

} // namespace must_elide::report
