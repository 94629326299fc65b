//===- Causes.cpp - Why a call allocates, and what to do ------------------===//

#include "Causes.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/ErrorHandling.h"
#include "llvm/Support/MathExtras.h"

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
     "and is not 'always'. The option recycle also serves calls that are not "
     "awaited, and those that run together.",
     "Accept it with --allow=Recycled. Only a loop in place of the recursion "
     "never allocates.",
     "Accept it with --allow=FrameStack. Only a loop in place of the recursion "
     "never allocates."},
    {"Unreachable", "defined in another unit",
     "Define the callee in a header, or give its declaration a "
     "MUST_ELIDE_FRAME bound. Or build the callee with the option recycle.",
     "Accept it with --allow=Recycled. For a guarantee, define the callee in a "
     "header or give it a MUST_ELIDE_FRAME bound.",
     "Accept it with --allow=FrameStack. For a guarantee, define the callee in "
     "a header or give it a MUST_ELIDE_FRAME bound."},
    {"Indirect", "virtual, or called through a pointer",
     "Call the function by name, make it final, or give the virtual function a "
     "MUST_ELIDE_FRAME bound. Or build the callees with the option recycle.",
     "Accept it with --allow=Recycled. For a guarantee, make a virtual "
     "function final or give it a MUST_ELIDE_FRAME bound.",
     "Accept it with --allow=FrameStack. For a guarantee, make a virtual "
     "function final or give it a MUST_ELIDE_FRAME bound."},
    {"Escape", "the task may outlive the block of the call",
     "Keep the task in that block, or give it storage that lasts with "
     "MUST_ELIDE_IN. If it does end in time, MUST_ELIDE overrules the "
     "analysis.",
     "Accept it with --allow=Recycled. For a guarantee, keep the task in that "
     "block, or give it storage that lasts with MUST_ELIDE_IN."},
    {"Size", "the frame is over a limit",
     "Raise the limit that the call's entry names. If the coroutine is yours, "
     "a build with -g shows which variables fill its frame.",
     "Accept it with --allow=Recycled, if recycle-limit leaves room for such "
     "frames. For a guarantee, raise the limit that the call's entry names."},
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
    {"Untracked", "its type has no policy, and no option names it",
     "Give the flags that the list of coroutine types offers. The optimiser "
     "may elide a few of these calls by itself.",
     "Accept it with --allow=Recycled. For a slot, give the flags that the "
     "list of coroutine types offers."},
};

namespace {
struct KnownObstacle {
  StringRef Name;
  StringRef Meaning;
  StringRef Advice;
};
} // namespace

static constexpr KnownObstacle KnownObstacles[] = {
    {"InLibrary", "a library makes the call",
     "You cannot change this call. Reuse the memory of its frames with the "
     "option recycle. If it runs seldom, accept it with --baseline."},
    {"Limit", "the callee's frame is over awaited-limit",
     "Or reuse the memory of such frames with the option recycle. If the "
     "coroutine is yours, a build with -g shows which variables fill its "
     "frame."},
    {"Mismatch", "the callee's unit has another kind of frame stack",
     "Build both units with the same allocator=, and both or neither with "
     "AddressSanitizer."},
    {"Never", "the callee says 'never'",
     "If that is meant, wrap the call in MUST_NOT_ELIDE, and accept it with "
     "--allow=Never."},
    {"NotNamed", "the callee's unit does not know its type as awaited",
     "Give every unit the same awaited= or library= options."},
    {"NotRecycled", "the callee's unit does not recycle it",
     "Give every unit the same recycle or library= options."},
    {"OwnAllocator", "the callee's promise has its own allocator",
     "Give every unit the option frame-stack=all. That allocator is then "
     "called "
     "only where the frame stack is not used."},
    {"Plain", "the callee is a plain function that cannot pass a slot on",
     "Make it a coroutine, or have it return the call to one as it is. Or "
     "build it with the option recycle."},
    {"RecycleLimit", "the callee's frame is too large to be recycled",
     "Raise recycle-limit well above the size of the frame. No frame over 1 "
     "MiB is recycled."},
    {"StackOff", "the callee's unit has no frame stack",
     "Give every unit the same frame-stack= and recycle options."},
    {"Together", "a call that runs beside it holds the frame stack",
     "Await the calls one after another, or reuse the memory of their frames "
     "with the option recycle."},
    {"Unrecorded", "the callee has no records, and may allocate each time",
     "Build the callee with the plugin too, with the same options, and give "
     "this command its records."},
    {"Unsupported", "the frame stack cannot take the callee",
     "Reuse the memory of its frames with the option recycle. "
     "docs/unseen-callees.md lists what the frame stack leaves out."},
};

static const KnownObstacle *findObstacle(StringRef Name) {
  const KnownObstacle *Found = find_if(
      KnownObstacles, [&](const KnownObstacle &O) { return O.Name == Name; });
  return Found == std::end(KnownObstacles) ? nullptr : Found;
}

StringRef describeObstacle(StringRef Obstacle) {
  const KnownObstacle *Known = findObstacle(Obstacle);
  return Known ? Known->Meaning : Obstacle;
}

static Explanation explainCause(const CauseGroup &Group) {
  const KnownCause *Cause = find_if(KnownCauses, [&](const KnownCause &Known) {
    return Known.Name == Group.Cause && !Known.advice(Group.LivesIn).empty();
  });
  if (Cause == std::end(KnownCauses))
    return {"unknown to this version of the command",
            "Use the must-elide-report that came with the plugin."};
  const KnownObstacle *Obstacle = findObstacle(Group.Obstacle);
  if (!Obstacle)
    return {Cause->Meaning.str(), Cause->advice(Group.LivesIn).str()};

  Explanation Text{(Cause->Meaning + "; " + Obstacle->Meaning).str(),
                   Obstacle->Advice.str()};
  if (Group.Cause == "Size")
    Text.Meaning = Obstacle->Meaning;
  // The slot makes its parent larger, which is to fit too.
  if (Group.Obstacle == "Limit")
    Text.Advice = "Give every unit the option awaited-limit=" +
                  std::to_string(PowerOf2Ceil(Group.Bytes)) + ". " +
                  Text.Advice;
  if (Group.Obstacle == "Unrecorded")
    Text.Advice += " " + Cause->advice(Group.LivesIn).str();
  return Text;
}

Explanation explain(const CauseGroup &Group) {
  Explanation Text = explainCause(Group);
  if (!Group.OwnAllocator.empty() &&
      StringRef(Text.Advice).contains("option recycle"))
    Text.Advice += " A promise with its own operator new is recycled only by "
                   "name, as in recycle=" +
                   Group.OwnAllocator + ".";
  return Text;
}

std::vector<StringRef> knownCauses() {
  std::vector<StringRef> Names;
  for (const KnownCause &Known : KnownCauses)
    Names.push_back(Known.Name);
  return Names;
}

} // namespace must_elide::report
