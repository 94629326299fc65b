//===- Plan.h - Deciding where each call site's frame comes from ----------===//
//
// A forwarder is a plain function that returns the result of a marked call. The
// frame of that call must outlive the forwarder, so a caller that has a slot
// calls a variant of the forwarder, which takes the slot as an argument. The
// plan has an instance for each marked function and for each variant.
//
// Planning reads the IR and changes nothing. It knows no sizes, so it gives the
// same answers at every optimisation level.
//
//===----------------------------------------------------------------------===//

#ifndef MUST_ELIDE_LLVM_PASS_PLANNING_PLAN_H
#define MUST_ELIDE_LLVM_PASS_PLANNING_PLAN_H

#include "llvm-pass/marks/MarkReader.h"
#include "llvm-pass/marks/Reporter.h"
#include "llvm-pass/marks/Steps.h"
#include <deque>
#include <optional>

namespace must_elide {

/// What is asked of a call site, by its own mark or by the caller of the
/// forwarder that it stands in.
enum class Request : uint8_t {
  May,
  Awaited,
  Always,
  Never,
  /// Only for a variant: `always`, but for the calls that say `never`.
  Bounded
};

struct Instance;

struct Decision {
  enum ActionKind : uint8_t {
    /// Leave the call to stock LLVM.
    Leave,
    /// Make sure that the call allocates.
    Allocate,
    /// Call the coroutine with a slot.
    Place,
    /// Call Target, a variant, with a slot if it needs one.
    Forward,
    /// Call a function that cannot be seen with a slot as large as its bound.
    Reserve,
    /// Call the function with a frame from the frame stack.
    Stack,
  };

  const CallSite *Site = nullptr;
  Request Wanted = Request::May;
  Rule DecidedBy = Rule::Promise;
  ActionKind Action = Leave;
  /// The callee's instance, if it has one.
  Instance *Target = nullptr;
  /// Why a call that could have had a slot has none.
  std::optional<Cause> Refused;
  /// The callee is lent its caller's room on the frame stack.
  bool Borrows = false;
  /// It was guaranteed until `bisect` or `skip` left it out, or left out the
  /// calls that its forwarder returns.
  bool LosesGuarantee = false;
  /// Only the allocator of the callee's promise keeps it off the frame stack.
  bool NeedsStackForAll = false;

  bool isReturned() const { return Site->Info.Return != Returned::No; }
  bool needsSlot() const;
  /// It goes to the frame stack if its frame, which the pass lays out, fits.
  bool isStackedRecursion() const {
    return Action == Stack && Refused == Cause::Recursive;
  }
  /// With no slot and no room, only the variant for `never` differs from its
  /// forwarder.
  bool callsVariant() const {
    return Action == Forward &&
           (needsSlot() || Borrows || Wanted == Request::Never);
  }
  /// Whether the call site is `always` or forwards one that is.
  bool isGuaranteed() const;
  void refuse(Cause Why);
};

struct Instance {
  const MarkedFunction *Source = nullptr;
  /// What the variant's callers ask; empty for the function itself.
  std::optional<Request> Variant;
  std::vector<Decision> Decisions;
  /// A variant that forwards a frame takes a slot.
  bool TakesSlot = false;
  /// One of the frames that it forwards is `always`.
  bool Guaranteed = false;
  /// It lends a room to some callee, so it takes one from its caller.
  bool TakesRoom = false;
  /// The instance that callers who cannot see this function are to reach.
  Instance *Published = nullptr;
  /// Variants that return calls to each other hand one slot round. All have the
  /// same leader.
  Instance *CycleLeader = nullptr;
  /// Something calls it. A forwarder that is only called through its variants
  /// is not live.
  bool Live = false;
  /// It is no variant, and may be called by others than the marked calls.
  bool IsReachedUnmarked = false;

  /// Whether \p D's frame lies inside this coroutine's frame or this variant's
  /// slot.
  bool contains(const Decision &D) const;
};

using Plan = std::deque<Instance>;

/// Whether the body of \p F here is the one that runs. An available_externally
/// body is there only when optimising, so it does not count, unless it is
/// `alwaysinline`. That may have no symbol anywhere.
bool hasDefinition(const llvm::Function &F);

/// The variants that some call in the module will go to.
llvm::SmallVector<const Instance *> neededVariants(const Plan &Instances);

/// What the target and the flags allow for callees that cannot be seen.
struct Abilities {
  bool FrameStack = false;
  llvm::function_ref<bool(const llvm::Function &)> Descriptors,
      VirtualDescriptors;
};

/// Decides all call sites, and reports those that will not be elided, but for
/// recursion on the frame stack.
Plan makePlan(const MarkedModule &Marked, const Abilities &Can, StepGate &Steps,
              Reporter &Report);

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_PLANNING_PLAN_H
