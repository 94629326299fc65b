//===- FuseAwaits.cpp - Choosing what to fuse in one part of a coroutine --===//

#include "llvm-pass/fusing/FuseAwaits.h"
#include "llvm-pass/fusing/Continuation.h"
#include "llvm-pass/fusing/Inlining.h"
#include "llvm-pass/fusing/Optimize.h"
#include "llvm-pass/fusing/StackUse.h"
#include "llvm/ADT/StringExtras.h"

using namespace llvm;

namespace must_elide {

/// The machine stack that fused parents may hold while a child runs. Half of
/// what is promised, since a function's needs can only be estimated in the IR.
static constexpr uint64_t StackBudget = 2048;
/// What a call is taken to need besides its locals and temporaries.
static constexpr uint64_t StackForCall = 96;

/// The most that the stream functions in one consumer may weigh, with all their
/// copies.
static constexpr unsigned StreamLimit = 1800;
/// How many paths that wait are kept apart in one function.
static constexpr size_t MaxTestedSlots = 2;
/// The largest cleanup that is inlined where the child itself is not.
static constexpr unsigned CalledCleanupLimit = 16;

Fuser::AwaitFuser::AwaitFuser(Fuser &Owner, Function &F, const Coroutine &Self,
                              FunctionAnalysisManager &FAM)
    : Owner(Owner), F(F), Resume(&F == Self.Resume ? &F : nullptr), Self(Self),
      FAM(FAM) {}

void Fuser::AwaitFuser::report(const Slot &Info, Fusion Outcome) {
  if (!Unreported.contains(&Info))
    Owner.report(F, Info, Outcome);
}

SmallVector<Fuser::AwaitFuser::Tagged> Fuser::AwaitFuser::findAwaits() {
  // That shows what an await_suspend resumes, and what a ramp keeps.
  if (any_of(AwaitTag::findAll(F), [](const AwaitTag &Tag) {
        return Tag.kind() != AwaitTag::Transfers;
      }))
    FusedOptimizer(F, Resume, Self.Frame.Size, FAM)
        .inlineFrameUsers([&](CallBase &C) { return inlineLimitFor(C); });

  SmallVector<Tagged> Found;
  for (const AwaitTag &Tag : AwaitTag::findAll(F)) {
    if (Tag.kind() == AwaitTag::Source)
      SourceTags.try_emplace(&Owner.slotFor(Tag), Tag);
    else
      Found.push_back({Tag, Tag.kind() == AwaitTag::Returns ? Tag.resumption()
                                                            : Tag.transfer()});
  }
  return Found;
}

std::optional<StreamStage> Fuser::AwaitFuser::stageFor(const AwaitTag &Tag) {
  const Coroutine *Only = Owner.slotFor(Tag).Callee->Occupant;
  auto *Found = Owner.Entries.find(Only);
  std::optional<int64_t> Offset =
      offsetInFrame(Tag.slot(), *F.getArg(0), F.getDataLayout());
  if (!Offset || Found == Owner.Entries.end() || !Found->second.Resume ||
      !Found->second.Body)
    return std::nullopt;
  const ChildEntry &Child = Found->second;
  auto &Body = cast<Function>(*Child.Body);
  if (!areInlineCompatible(F, Body, FAM))
    return std::nullopt;
  return {{{F.getArg(0), *Offset},
           &cast<Function>(*Child.Resume),
           &Body,
           Owner.FirstIndex.lookup(Only),
           Child.OwnAwaits}};
}

/// Null unless the child has a stream function that is worth inlining.
const Fuser::AwaitFuser::StreamEntry *
Fuser::AwaitFuser::streamFor(const Tagged &Await, size_t AwaitsOfSlot) {
  const Slot &Info = Owner.slotFor(Await.Tag);
  auto [Known, IsNew] = StreamOf.try_emplace(&Info, nullptr);
  std::optional<StreamStage> Head = IsNew ? stageFor(Await.Tag) : std::nullopt;
  if (!Head || StreamInstructions > StreamLimit / 2 ||
      !Owner.Steps.allows(Step::MakeStream, Info.Site))
    return Known->second;
  SmallVector<StreamStage> Stages = {*Head};
  SmallVector<const Slot *> Slots = {&Info};
  for (const Slot *Other : Owner.Streams.lookup(&Info)) {
    auto Tag = SourceTags.find(Other);
    if (std::optional<StreamStage> Next =
            Tag == SourceTags.end() ? std::nullopt : stageFor(Tag->second)) {
      Stages.push_back(*Next);
      Slots.push_back(Other);
    }
  }
  std::optional<Stream> Made = createStream(Stages, *Guesses);
  if (!Made)
    return nullptr;

  Function &Start = *Made->Start;
  FusedOptimizer(Start, Head->Resume, Info.Callee->Occupant->Frame.Size, FAM)
      .fold(/*Propagates=*/true);
  if (!isWorthInlining(Start,
                       (StreamLimit - StreamInstructions) / AwaitsOfSlot)) {
    FAM.clear(Start, Start.getName());
    Start.eraseFromParent();
    return nullptr;
  }
  StreamInstructions += AwaitsOfSlot * countInstructions(Start, StreamLimit);
  StreamEntry &Entry = StreamEntries.emplace_back();
  Entry.Child.Resume = Head->Resume;
  Entry.Child.Variant = &Start;
  Entry.Child.IsStart = true;
  for (auto [Other, IsHeld] : zip(Slots, Made->Holds)) {
    if (!IsHeld)
      continue;
    if (Other != &Info)
      Entry.Sources.push_back(Other);
    Entry.Child.StackOfParents =
        std::max(Entry.Child.StackOfParents,
                 Owner.Entries[Other->Callee->Occupant].StackOfParents);
  }
  return Known->second = &Entry;
}

/// Takes the machine stack that fusing \p Child needs, or returns why not.
std::optional<Fusion> Fuser::AwaitFuser::admit(const ChildEntry &Child,
                                               const Slot &Info) {
  auto &Variant = cast<Function>(*Child.Variant);
  if (Child.IsStart && !areInlineCompatible(F, Variant, FAM))
    return Fusion::Incompatible;
  // A jump back would not release stack of a size that is not fixed.
  if (!OwnStack)
    return Fusion::Stack;
  uint64_t Own = *OwnStack;
  // Inlined children run one after another, so their temporaries do not add up.
  uint64_t Temporaries = ChildTemporaries, Locals = 0;
  if (Child.IsStart) {
    assert(localBytes(Variant) && "a start function has a fixed stack");
    Temporaries = std::max(Temporaries, temporaryBytes(Variant));
    Locals = *localBytes(Variant);
    Own += Locals + Temporaries - ChildTemporaries;
  }
  uint64_t Below = std::max(StackBelow, Child.StackOfParents);
  if (Own + Below + StackForCall > StackBudget ||
      Locals > LocalsLeft.value_or(Locals))
    return Fusion::Stack;
  if (!Owner.Steps.allows(Step::FuseAwait, Info.Site))
    return Fusion::Skipped;
  OwnStack = Own;
  if (LocalsLeft)
    *LocalsLeft -= Locals;
  ChildTemporaries = Temporaries;
  StackBelow = Below;
  Variants[&Variant] = &Child;
  return std::nullopt;
}

/// Returns why not, if it does not.
std::optional<Fusion> Fuser::AwaitFuser::fuseAwait(const Tagged &Await,
                                                   size_t AwaitsOfSlot) {
  const AwaitTag &Tag = Await.Tag;
  const Slot &Info = Owner.slotFor(Tag);
  const Coroutine *Only = Info.Callee->Occupant;
  if (!Only || !Info.Callee->Needs ||
      Info.Callee->Needs->Alignment > Self.Frame.Alignment)
    return Fusion::UnknownChild;
  FusedAwait Done;
  Done.Info = &Info;
  Done.Block = &Tag.block();
  Done.Frame = &Tag.slot();
  if (Tag.isOfAwait())
    Done.Index = Tag.index();
  if (Owner.Eager.contains(Only)) {
    if (!Owner.Steps.allows(Step::FuseAwait, Info.Site))
      return Fusion::Skipped;
    Awaits.push_back(Done);
    return std::nullopt;
  }

  bool Transfers = Tag.kind() == AwaitTag::Transfers;
  if (Transfers && !Resume)
    return Fusion::InRamp;
  if (!Await.Enters || (Transfers && !HandOvers->canJumpTo(Tag.index())))
    return Transfers ? Fusion::NoTailCall : Fusion::NoTransfer;
  if (Owner.Skipped.contains(Only))
    return Fusion::Skipped;
  auto *Found = Owner.Entries.find(Only);
  if (Found == Owner.Entries.end() || !Found->second.Resume ||
      !Found->second.Variant ||
      !(Transfers ? Found->second.Transfers : Found->second.IsStart))
    return Transfers ? Fusion::ChildNeverTransfers : Fusion::Large;

  // The tag on an await of its result is a weak guess, and needs a second.
  if (Transfers && AwaitsOfSlot > 1 && Owner.Streams.contains(&Info) &&
      none_of(Guesses->guessNext(*Await.Enters->getArgOperand(0)),
              [&](FieldAddress Next) {
                return is_contained(Guesses->guess(Tag.slot()), Next);
              }))
    return Fusion::OtherTarget;

  Done.Child = &Found->second;
  if (const StreamEntry *Stream = Transfers && Owner.Streams.contains(&Info)
                                      ? streamFor(Await, AwaitsOfSlot)
                                      : nullptr) {
    Done.Child = &Stream->Child;
    Done.Sources = Stream->Sources;
  } else if (!Owner.Streams.lookup(&Info).empty()) {
    // It would go down to its source, and so fail the test for the way back.
    return Fusion::Large;
  }
  if (std::optional<Fusion> Why = admit(*Done.Child, Info))
    return Why;
  if (Transfers) {
    Done.ByTransfer = HandOvers->fuse(cast<CallInst>(*Await.Enters),
                                      Tag.index(), Tag.slot(), *Done.Child);
    Done.Guard = Done.ByTransfer->Guard;
  } else {
    Done.Guard = &fuseResumption(*Await.Enters, Tag.slot(), *Done.Child);
  }
  Awaits.push_back(Done);
  return std::nullopt;
}

void Fuser::AwaitFuser::fuse(const DenseSet<unsigned> &Quiet) {
  for (unsigned Id : Quiet)
    Unreported.insert(&Owner.Table.Slots[Id]);
  SmallVector<Tagged> Found = findAwaits();
  if (Found.empty() && SourceTags.empty())
    return;
  OwnStack = localBytes(F);
  if (OwnStack)
    *OwnStack += temporaryBytes(F);
  LocalsLeft = limitForReentry(F);
  if (Resume)
    HandOvers.emplace(F);
  SmallDenseMap<unsigned, size_t> AwaitsOfSlot;
  for (const Tagged &Await : Found) {
    ++AwaitsOfSlot[Await.Tag.id()];
    if (!Guesses && Owner.Streams.contains(&Owner.slotFor(Await.Tag)))
      Guesses.emplace(F);
  }

  SmallPtrSet<const Value *, 8> Entered;
  for (Tagged &Await : Found) {
    // Where two slots share a call of resume(), the first has it.
    if (Await.Tag.kind() == AwaitTag::Returns &&
        !Entered.insert(Await.Enters).second)
      Await.Enters = nullptr;
    if (std::optional<Fusion> Why =
            fuseAwait(Await, AwaitsOfSlot[Await.Tag.id()]))
      report(Owner.slotFor(Await.Tag), *Why);
  }
  for (AwaitTag &Tag : AwaitTag::findAll(F)) {
    const Slot &Info = Owner.slotFor(Tag);
    if (Tag.kind() == AwaitTag::Source &&
        none_of(Awaits, [&](const FusedAwait &A) {
          return is_contained(A.Sources, &Info);
        }))
      report(Info, Fusion::NoAwaiter);
    Tag.erase();
  }

  std::optional<Dispatch> Entry = Resume ? Dispatch::find(F) : std::nullopt;
  for (const FusedAwait &A : Awaits) {
    bool IsInlined = !A.Child || A.Child->IsStart;
    // Little is left of a cleanup once the child is known to have finished.
    Cleanups[A.Info->Callee->Occupant->Cleanup] =
        IsInlined ? StartLimit : CalledCleanupLimit;
    Value *Frame =
        FusedOptimizer(F, Resume, Self.Frame.Size, FAM).frame().Address;
    if (std::optional<int64_t> Offset =
            Frame && !A.ByTransfer && TestedSlots.size() != MaxTestedSlots
                ? offsetInFrame(*A.Frame, *Frame, F.getDataLayout())
                : std::nullopt)
      TestedSlots.insert(*Offset);
    if (!IsInlined || !(A.ByTransfer || (Entry && A.Index)) ||
        !Owner.Steps.allows(Step::CopyContinuation, A.Info->Site))
      continue;
    if (A.ByTransfer)
      copyContinuation(*A.ByTransfer);
    else
      separateResumption(*Entry, *A.Index, cast<BasicBlock>(*A.Block),
                         *A.Frame);
  }
  // The budget has to hold whatever is inlined later, also at link time.
  if (!Variants.empty())
    F.addFnAttr("inline-max-stacksize", utostr(InlinedStackLimit));
}

SmallVector<uint64_t, 0> Fuser::AwaitFuser::resumePoints() const {
  SmallVector<uint64_t, 0> Points;
  for (const FusedAwait &A : Awaits)
    if (A.Index)
      Points.push_back(*A.Index);
  return Points;
}

void Fuser::AwaitFuser::keepOnly(const ReachedBlocks &Blocks) {
  for (const FusedAwait &A : Awaits)
    if (A.Guard && !Blocks.contains(A.Guard->getParent()))
      A.Guard->setCondition(ConstantInt::getFalse(F.getContext()));
}

uint64_t Fuser::AwaitFuser::stackOfParents(bool IsInlined) const {
  if (Variants.empty())
    return 0;
  assert(*OwnStack + StackBelow + StackForCall <= StackBudget &&
         "the fused awaits take too much machine stack");
  return StackBelow + (IsInlined ? 0 : *OwnStack + StackForCall);
}

} // namespace must_elide
