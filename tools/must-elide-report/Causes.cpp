//===- Causes.cpp - Why a call allocates, and what to do ------------------===//

#include "Causes.h"

#include "llvm/Support/ErrorHandling.h"

using namespace llvm;

namespace must_elide::report {

namespace {
struct KnownCause {
  StringRef Name;
  StringRef Meaning;
  StringRef OnHeap;
  StringRef Recycled;
  /// Empty where the frame stack serves no call with this cause.
  StringRef OnFrameStack = "";

  StringRef advice(Fallback LivesIn) const {
    switch (LivesIn) {
    case Fallback::Heap:
      return OnHeap;
    case Fallback::FrameStack:
      return OnFrameStack;
    case Fallback::Recycled:
      return Recycled;
    }
    llvm_unreachable("unknown fallback");
  }
};
} // namespace

static constexpr KnownCause KnownCauses[] = {
    {"Never", "a policy or MUST_NOT_ELIDE says 'never'",
     "If that is meant, accept it with --allow=Never.",
     "If that is meant, accept it with --allow=Never or --allow=Recycled."},
    {"May", "the policy leaves it to the optimiser",
     "Make the policy say 'always', mark the type as awaited, or wrap the call "
     "in MUST_ELIDE. Or reuse the memory of its frames with the option "
     "recycle.",
     "Accept it with --allow=Recycled. For a guarantee, make the policy say "
     "'always', mark the type as awaited, or wrap the call in MUST_ELIDE."},
    {"NotAwaited", "not the operand of co_await",
     "Await the call where it is made, or name a combinator that destroys its "
     "arguments in awaited-arguments=. For a task that ends within its block, "
     "use MUST_ELIDE or always=; for one that lives longer, MUST_ELIDE_IN. For "
     "tasks that are spawned or kept in a container, use the option recycle.",
     "That suits a task that is spawned or kept in a container; accept it with "
     "--allow=Recycled. For a guarantee, await the call where it is made, or "
     "use MUST_ELIDE or MUST_ELIDE_IN."},
    {"Recursive", "the frame would contain itself",
     "The frame stack serves a call to an awaited type that is awaited at once "
     "and is not 'always'. A promise with its own operator new needs "
     "frame-stack=all. The option recycle also serves calls that are not "
     "awaited.",
     "Accept it with --allow=Recycled. Only a loop in place of the recursion "
     "never allocates.",
     "Only a loop in place of the recursion never allocates."},
    {"Unreachable", "defined in another unit",
     "Define the callee in a header, or give its declaration a "
     "MUST_ELIDE_FRAME bound. To use the frame stack, a promise with its own "
     "operator new needs frame-stack=all. Or build the callee with the option "
     "recycle.",
     "Build the callee with the option recycle too, and accept it with "
     "--allow=Recycled. For a guarantee, define it in a header or give it a "
     "MUST_ELIDE_FRAME bound.",
     "Build the callee with the plugin too. For a guarantee, define it in a "
     "header or give it a MUST_ELIDE_FRAME bound."},
    {"Indirect", "virtual, or called through a pointer",
     "Call the function by name, make it final, or give the virtual function a "
     "MUST_ELIDE_FRAME bound. To use the frame stack, a promise with its own "
     "operator new needs frame-stack=all. Or build the callees with the option "
     "recycle.",
     "Build the callees with the option recycle too, and accept it with "
     "--allow=Recycled. For a guarantee, make a virtual function final or give "
     "it a MUST_ELIDE_FRAME bound.",
     "Build the callees with the plugin too. For a guarantee, make a virtual "
     "function final or give it a MUST_ELIDE_FRAME bound."},
    {"Escape", "the task may outlive the block of the call",
     "Keep the task in that block, or give it storage that lasts with "
     "MUST_ELIDE_IN. If it does end in time, MUST_ELIDE overrules the "
     "analysis.",
     "Accept it with --allow=Recycled. For a guarantee, keep the task in that "
     "block, or give it storage that lasts with MUST_ELIDE_IN."},
    {"Size", "the frame is over a limit",
     "Move large locals out of the coroutine, or raise the limit that the "
     "call's entry names. Over awaited-limit, the option recycle can reuse the "
     "frame's memory.",
     "Accept it with --allow=Recycled, if recycle-limit leaves room for such "
     "frames. For a guarantee, move large locals out of the coroutine, or "
     "raise the limit that the call's entry names."},
    {"Exported", "forwarded by a function that others can reach",
     "Only calls from another unit or through a pointer allocate. Make the "
     "function static or inline, and call it by name.",
     "Only calls from another unit or through a pointer take a block; accept "
     "them with --allow=Recycled. For a guarantee, make the function static or "
     "inline, and call it by name."},
    {"Skipped", "left out by bisect= or skip=",
     "Remove the option once the fault that it works around is mended. Until "
     "then, accept it with --allow=Skipped.",
     "Remove the option once the fault that it works around is mended. Until "
     "then, accept it with --allow=Skipped or --allow=Recycled."},
};

Explanation explain(StringRef Cause, Fallback LivesIn) {
  for (const KnownCause &Known : KnownCauses) {
    StringRef Advice = Known.advice(LivesIn);
    if (Known.Name == Cause && !Advice.empty())
      return {Known.Meaning, Advice};
  }
  return {"unknown to this version of the command",
          "Use the must-elide-report that came with the plugin."};
}

std::vector<StringRef> knownCauses() {
  std::vector<StringRef> Names;
  for (const KnownCause &Known : KnownCauses)
    Names.push_back(Known.Name);
  return Names;
}

} // namespace must_elide::report
