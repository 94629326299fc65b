//===- FuseResume.cpp - Choosing what to fuse in one resume function ------===//

#include "llvm-pass/fusing/Continuation.h"
#include "llvm-pass/fusing/Fuser.h"
#include "llvm-pass/fusing/Inlining.h"
#include "llvm-pass/fusing/Optimize.h"
#include "llvm-pass/fusing/SlotEnds.h"
#include "llvm-pass/fusing/StackUse.h"
#include "llvm-pass/support/Functions.h"
#include "llvm-pass/support/Reachable.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Analysis/InlineCost.h"
#include "llvm/IR/InstIterator.h"
#include "llvm/IR/Module.h"
#include "llvm/Transforms/Utils/Cloning.h"

using namespace llvm;

namespace must_elide {

/// The machine stack that fused parents may hold while a child runs. Half of
/// what is promised, since a function's needs can only be estimated in the IR.
static constexpr uint64_t StackBudget = 2048;
/// What a call is taken to need besides its locals and temporaries.
static constexpr uint64_t StackForCall = 96;

/// The largest start function, in instructions. With several callers it is
/// copied several times.
static constexpr unsigned StartLimit = 180;
static constexpr unsigned SharedStartLimit = 80;
static constexpr unsigned StartLimitForSize = 16;
/// Inlining its children and folding shrink a start function by no more than
/// this factor.
static constexpr unsigned MaxShrinking = 6;

class Fuser::ResumeFuser {
public:
  ResumeFuser(Fuser &Stage, Function &Resume, const Coroutine &Self,
              FunctionAnalysisManager &FAM)
      : Stage(Stage), Resume(Resume), Self(Self),
        First(Stage.FirstIndex.lookup(&Self)), FAM(FAM),
        FrameBytes(Resume.getParamDereferenceableBytes(0)),
        Entry(Dispatch::find(Resume)), HandOvers(Resume),
        OwnStack(localBytes(Resume)) {
    if (OwnStack)
      *OwnStack += temporaryBytes(Resume);
  }

  Function *run();

private:
  struct FusedAwait {
    HandOver H;
    const Slot *Info;
    const ChildEntry *Child;
  };

  std::optional<Fusion> fuseAwait(const AwaitTag &Tag, CallInst *Transfer);
  unsigned inlineLimitFor(CallBase &Call) const;
  void optimize(Function &F);
  Function *tryStart();
  void leaveFirstLegToStart();

  Fuser &Stage;
  Function &Resume;
  const Coroutine &Self;
  std::optional<uint64_t> First;
  FunctionAnalysisManager &FAM;
  uint64_t FrameBytes;
  std::optional<Dispatch> Entry;
  HandOverFuser HandOvers;
  /// With the needs of the start functions that will be inlined.
  std::optional<uint64_t> OwnStack;
  uint64_t ChildTemporaries = 0;
  uint64_t StackBelow = 0;
  /// Whether these two steps are allowed.
  bool ForwardsLoads = false, SinksStores = false;
  SmallVector<FusedAwait> Awaits;
  /// The start and step functions that are called, and those of them whose
  /// tests have not turned out to fail.
  SmallDenseMap<const Value *, const ChildEntry *> Variants;
  SmallPtrSet<const Value *, 8> Reached;
};

/// Returns why not, if it does not.
std::optional<Fusion> Fuser::ResumeFuser::fuseAwait(const AwaitTag &Tag,
                                                    CallInst *Transfer) {
  const Slot &Info = Stage.Table.Slots[Tag.id()];
  if (!Transfer || !HandOvers.canJumpTo(Tag.index()))
    return Fusion::NoTailCall;
  const Coroutine *Only = Info.Callee->Occupant;
  if (!Only || !Info.Callee->Needs ||
      Info.Callee->Needs->Alignment > Resume.getParamAlign(0).valueOrOne())
    return Fusion::UnknownChild;
  if (Stage.Skipped.contains(Only))
    return Fusion::Skipped;
  auto *Found = Stage.Entries.find(Only);
  if (Found == Stage.Entries.end() || !Found->second.Resume ||
      !Found->second.Variant)
    return Fusion::ChildNeverTransfers;

  ChildEntry &Child = Found->second;
  auto &Variant = cast<Function>(*Child.Variant);
  if (Child.IsStart && !areInlineCompatible(Resume, Variant, FAM))
    return Fusion::Incompatible;
  // A jump back would not release stack of a size that is not fixed.
  if (!OwnStack)
    return Fusion::Stack;
  uint64_t Own = *OwnStack;
  // Inlined children run one after another, so their temporaries do not add up.
  uint64_t Temporaries = ChildTemporaries;
  if (Child.IsStart) {
    assert(localBytes(Variant) && "a start function has a fixed stack");
    Temporaries = std::max(Temporaries, temporaryBytes(Variant));
    Own += *localBytes(Variant) + Temporaries - ChildTemporaries;
  }
  uint64_t Below = std::max(StackBelow, Child.StackOfParents);
  if (Own + Below + StackForCall > StackBudget)
    return Fusion::Stack;
  if (!Stage.Steps.allows(Step::FuseAwait, Info.Site))
    return Fusion::Skipped;
  OwnStack = Own;
  ChildTemporaries = Temporaries;
  StackBelow = Below;

  Awaits.push_back({HandOvers.fuse(*Transfer, Tag.index(), Tag.slot(), Child),
                    &Info, &Child});
  Variants[&Variant] = &Child;
  if (std::optional<int64_t> Offset =
          offsetInFrame(Tag.slot(), *Resume.getArg(0), Resume.getDataLayout());
      Offset && !is_contained(Child.Parents, KnownParent{&Resume, *Offset}) &&
      Stage.Steps.allows(Step::PredictHandBack, Info.Site))
    Child.Parents.push_back({&Resume, *Offset});
  return std::nullopt;
}

/// For a call that is given a part of the frame. Zero if it is to stay.
unsigned Fuser::ResumeFuser::inlineLimitFor(CallBase &Call) const {
  const Value *Callee = Call.getCalledOperand();
  if (Variants.contains(Callee))
    return 0;
  // Little is left of a cleanup once the child is known to have finished.
  for (const FusedAwait &A : Awaits)
    if (Callee == A.Info->Callee->Occupant->Cleanup)
      return A.Child->IsStart ? StartLimit : StartLimitForSize;
  return Call.isNoInline() ? 0 : inlineLimit(Resume);
}

void Fuser::ResumeFuser::optimize(Function &F) {
  FusedOptimizer Optimizer(F, Resume, FrameBytes, FAM);
  Optimizer.inlineFrameUsers([&](CallBase &C) { return inlineLimitFor(C); });
  if (ForwardsLoads)
    Optimizer.fold();

  SmallVector<CallBase *> Starts;
  for (Instruction &I : instructions(F)) {
    auto *Call = dyn_cast<CallBase>(&I);
    const ChildEntry *Child =
        Call ? Variants.lookup(Call->getCalledOperand()) : nullptr;
    if (Child)
      Reached.insert(Child->Variant);
    if (Child && Child->IsStart)
      Starts.push_back(Call);
  }
  for (CallBase *Call : Starts) {
    InlineFunctionInfo Info;
    if (InlineFunction(*Call, Info, /*MergeAttributes=*/true).isSuccess())
      continue;
    // The child is still the next to run.
    Call->replaceAllUsesWith(Call->getArgOperand(0));
    Call->eraseFromParent();
  }
  if (ForwardsLoads && !Starts.empty())
    Optimizer.fold();
  if (SinksStores)
    Optimizer.sinkStores();
}

/// A call hides the frame from the optimiser, so the code around it neither
/// shrinks nor gains much by being inlined.
static unsigned weigh(const Function &Start) {
  constexpr unsigned ExtraForCall = 20;
  return countInstructions(Start, StartLimit) +
         ExtraForCall * count_if(instructions(Start), [](const Instruction &I) {
           const auto *Call = dyn_cast<CallBase>(&I);
           return Call && !Call->getIntrinsicID() && !Call->isInlineAsm();
         });
}

/// Null unless the coroutine has a start function that is worth inlining.
Function *Fuser::ResumeFuser::tryStart() {
  if ((Entry && !First) || Resume.hasFnAttribute(Attribute::NoInline))
    return nullptr;
  unsigned Limit =
      Stage.SlotsOf.lookup(Self.Ramp) > 1 ? SharedStartLimit : StartLimit;
  if (Resume.hasOptSize())
    Limit = StartLimitForSize;
  if (countInstructions(Resume, MaxShrinking * Limit) > MaxShrinking * Limit)
    return nullptr;

  Function &Start = createStart(Resume, Entry ? First : std::nullopt);
  optimize(Start);
  mergeSlotEnds(Start);
  std::optional<uint64_t> Stack = localBytes(Start);
  if (weigh(Start) <= Limit && Stack &&
      *Stack + argumentBytes(Start) <= InlinedStackLimit &&
      isInlineViable(Start).isSuccess())
    return &Start;
  FAM.clear(Start, Start.getName());
  Start.eraseFromParent();
  return nullptr;
}

/// Unfuses the awaits that only a coroutine's first entry leads to. They would
/// be a second copy of code that its parents have inlined.
void Fuser::ResumeFuser::leaveFirstLegToStart() {
  ReachedBlocks Later;
  for (const auto &Case : Entry->Switch->cases())
    if (Case.getCaseValue()->getZExtValue() != *First)
      addReachable(*Case.getCaseSuccessor(), Later);
  for (const FusedAwait &A : Awaits)
    if (!Later.contains(A.H.Guard->getParent()))
      A.H.disable();
}

Function *Fuser::ResumeFuser::run() {
  // Fusing one await parts the other tags there from the transfer.
  SmallVector<std::pair<AwaitTag, CallInst *>> Tags;
  for (AwaitTag &Tag : AwaitTag::findAll(Resume))
    Tags.emplace_back(Tag, Tag.transfer());
  for (auto &[Tag, Transfer] : Tags) {
    if (std::optional<Fusion> Why = fuseAwait(Tag, Transfer))
      Stage.report(Resume, Tag, *Why);
    Tag.erase();
  }
  std::optional<NoEarlyReads> Careful;
  if (!Awaits.empty()) {
    Careful.emplace(Resume);
    // The budget has to hold whatever is inlined later, also at link time.
    Resume.addFnAttr("inline-max-stacksize", utostr(InlinedStackLimit));
  }
  for (const FusedAwait &A : Awaits)
    if (A.Child->IsStart && !Resume.hasOptSize() &&
        Stage.Steps.allows(Step::CopyContinuation, A.Info->Site))
      copyContinuation(A.H);

  bool IsChild = Stage.Awaited.contains(Self.Ramp) && canReturnNext(Resume);
  if (IsChild && !Stage.Steps.allows(Step::PrepareChild, Self.Subject)) {
    Stage.Skipped.insert(&Self);
    IsChild = false;
  }
  if (IsChild || !Awaits.empty()) {
    ForwardsLoads = Stage.Steps.allows(Step::ForwardLoads, Self.Subject);
    SinksStores = Stage.Steps.allows(Step::SinkStores, Self.Subject);
  }
  Function *Start = IsChild ? tryStart() : nullptr;
  if (!Awaits.empty()) {
    if (Start && Entry && !Stage.NotAwaited.contains(Self.Ramp) &&
        FrameBytes <= Self.NeverAllocatedUpTo)
      leaveFirstLegToStart();
    optimize(Resume);
  }
  Careful.reset();
  if (callsStep(Resume))
    keepOutOfLine(Resume);
  eraseSlotEnds(Resume);
  for (const FusedAwait &A : Awaits)
    Stage.Report.fusion(Resume, A.Info->Site,
                        describe(!Reached.contains(A.Child->Variant)
                                     ? Fusion::OtherTarget
                                 : A.Child->IsStart ? Fusion::Inlined
                                                    : Fusion::Called));
  if (!Start && !(IsChild && canReturnNext(Resume)))
    return nullptr;

  assert((Awaits.empty() ||
          *OwnStack + StackBelow + StackForCall <= StackBudget) &&
         "the fused awaits take too much machine stack");
  ChildEntry Own;
  Own.Resume = &Resume;
  if (!Awaits.empty())
    Own.StackOfParents = StackBelow + (Start ? 0 : *OwnStack + StackForCall);
  Own.IsStart = Start != nullptr;
  if (Start && Entry)
    Own.First = {Entry->Index, *First};
  Function *Outlined = Start ? nullptr : &outlineStep(Resume);
  Own.Variant = Start ? Start : Outlined;
  if (Outlined)
    Stage.StepFunctions.emplace_back(Outlined);
  Stage.Entries[&Self] = Own;
  return Outlined;
}

Function *Fuser::fuse(Function &Resume, FunctionAnalysisManager &FAM) {
  const Coroutine &Info = *Table.Waiting.finish(Resume, Task::Fuse).Of;
  return ResumeFuser(*this, Resume, Info, FAM).run();
}

} // namespace must_elide
