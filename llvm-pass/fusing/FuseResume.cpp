//===- FuseResume.cpp - Making the variants that a parent will run --------===//

#include "llvm-pass/fusing/FuseAwaits.h"
#include "llvm-pass/fusing/Inlining.h"
#include "llvm-pass/fusing/SlotEnds.h"
#include "llvm-pass/fusing/StackUse.h"
#include "llvm-pass/support/Functions.h"
#include "llvm/Analysis/InlineCost.h"
#include "llvm/IR/Module.h"

using namespace llvm;

namespace must_elide {

/// Inlining its children and folding shrink a start function by no more than
/// this factor.
static constexpr unsigned MaxShrinking = 6;
/// The largest stage of a stream, before it is optimised.
static constexpr unsigned BodyLimit = 500;

class Fuser::ResumeFuser {
public:
  ResumeFuser(Fuser &Owner, Function &Resume, const Coroutine &Self,
              FunctionAnalysisManager &FAM)
      : Owner(Owner), Resume(Resume), Self(Self),
        First(Owner.FirstIndex.lookup(&Self)), FAM(FAM),
        Entry(Dispatch::find(Resume)), Awaits(Owner, Resume, Self, FAM) {}

  Function *run();

private:
  bool isChild();
  Function *discard(Function &Unwanted);
  Function *tryStart();
  Function *tryBody();
  void leaveFirstLegToStart();

  Fuser &Owner;
  Function &Resume;
  const Coroutine &Self;
  std::optional<uint64_t> First;
  FunctionAnalysisManager &FAM;
  std::optional<Dispatch> Entry;
  AwaitFuser Awaits;
};

/// Whether some parent may come to run a variant of the resume function.
bool Fuser::ResumeFuser::isChild() {
  bool IsTransferredTo =
      Owner.Awaited.contains(Self.Ramp) || Owner.Streamed.contains(Self.Ramp);
  if (Owner.Eager.contains(&Self) || !canReturnNext(Resume) ||
      !(Owner.Resumed.contains(Self.Ramp) ||
        (IsTransferredTo && hasTransfers(Resume))))
    return false;
  if (Owner.Steps.allows(Step::PrepareChild, Self.Subject))
    return true;
  Owner.Skipped.insert(&Self);
  return false;
}

Function *Fuser::ResumeFuser::discard(Function &Unwanted) {
  FAM.clear(Unwanted, Unwanted.getName());
  Unwanted.eraseFromParent();
  return nullptr;
}

/// Null unless the coroutine has a start function that is worth inlining.
Function *Fuser::ResumeFuser::tryStart() {
  unsigned Limit = Owner.startLimit(Self);
  if ((Entry && !First) || Resume.hasFnAttribute(Attribute::NoInline) ||
      countInstructions(Resume, MaxShrinking * Limit) > MaxShrinking * Limit)
    return nullptr;
  Function &Start = createStart(Resume, Entry ? First : std::nullopt);
  Awaits.optimize(Start);
  mergeSlotEnds(Start);
  return isWorthInlining(Start, Limit) ? &Start : discard(Start);
}

/// Null unless the coroutine is fit to be a stage of a stream.
Function *Fuser::ResumeFuser::tryBody() {
  if (Resume.hasFnAttribute(Attribute::NoInline) ||
      countInstructions(Resume, BodyLimit) > BodyLimit)
    return nullptr;
  Function &Body = copyResume(Resume);
  Awaits.inlineChildren(Body);
  return localBytes(Body) && Dispatch::find(Body) &&
                 isInlineViable(Body).isSuccess()
             ? &Body
             : discard(Body);
}

/// Unfuses the awaits that only a coroutine's first entry leads to. They would
/// be a second copy of code that its parents have inlined.
void Fuser::ResumeFuser::leaveFirstLegToStart() {
  ReachedBlocks Later;
  for (const auto &Case : Entry->Switch->cases())
    if (Case.getCaseValue()->getZExtValue() != *First)
      addReachable(*Case.getCaseSuccessor(), Later);
  Awaits.keepOnly(Later);
}

Function *Fuser::ResumeFuser::run() {
  Awaits.fuse();
  std::optional<NoEarlyReads> Careful;
  if (Awaits.hasFused())
    Careful.emplace(Resume);

  ChildEntry Own;
  Function *Start = nullptr;
  bool IsChild = isChild();
  if (IsChild && Entry && Owner.Streamed.contains(Self.Ramp)) {
    Own.Body = tryBody();
    Own.OwnAwaits = Awaits.resumePoints();
  }
  if (IsChild && !(Entry && Owner.Streamed.contains(Self.Ramp)))
    Start = tryStart();
  if (Awaits.hasFused()) {
    if (Start && Entry && !Owner.NotAwaited.contains(Self.Ramp) &&
        Self.Frame.Size <= Self.NeverAllocatedUpTo)
      leaveFirstLegToStart();
    Awaits.optimize(Resume);
  }
  Careful.reset();
  Awaits.finish();

  Own.Transfers = canReturnNext(Resume) && hasTransfers(Resume);
  if (!Start && !(IsChild && Own.Transfers))
    return nullptr;
  Own.Resume = &Resume;
  Own.IsStart = Start != nullptr;
  Own.StackOfParents = Awaits.stackOfParents(Own.IsStart);
  if (Start && Entry)
    Own.First = {Entry->Index, *First};
  Function *Outlined = Start ? nullptr : &outlineStep(Resume);
  Own.Variant = Start ? Start : Outlined;
  if (Outlined)
    Owner.StepFunctions.emplace_back(Outlined);
  Owner.Entries[&Self] = Own;
  return Outlined;
}

Function *Fuser::fuse(Function &Resume, FunctionAnalysisManager &FAM) {
  const Coroutine &Info = *Table.Waiting.finish(Resume, Task::Fuse).Of;
  return ResumeFuser(*this, Resume, Info, FAM).run();
}

} // namespace must_elide
