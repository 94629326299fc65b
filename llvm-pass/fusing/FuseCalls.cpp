//===- FuseCalls.cpp - Choosing what to do to a call before the split -----===//

#include "llvm-pass/fusing/DirectCalls.h"
#include "llvm-pass/fusing/Fuser.h"
#include "llvm-pass/fusing/Inlining.h"
#include "llvm-pass/placing/Pins.h"
#include "llvm-pass/support/Frequencies.h"

using namespace llvm;

namespace must_elide {

/// Knows the slots of one function, and what becomes of their calls.
class Fuser::CallAdvisor : public DirectCallsAdvisor {
public:
  explicit CallAdvisor(StepGate &Steps) : Steps(Steps) {}

  void add(AllocaInst &Storage, const Slot &Info) { Slots[&Storage] = &Info; }

  bool mayGuess(const AllocaInst &Storage) override {
    const Slot *Info = Slots.lookup(&Storage);
    return Info && Steps.allows(Step::GuessHandle, Info->Site);
  }
  void noteTooLarge(const AllocaInst &Storage) override {
    Resumptions.try_emplace(Slots.lookup(&Storage));
  }
  void noteResumed(const AllocaInst &Storage, CallBase &Call) override {
    Resumptions[Slots.lookup(&Storage)].emplace_back(&Call);
  }

  std::optional<Fusion> outcomeOf(const Slot &Info) const {
    auto Found = Resumptions.find(&Info);
    if (Found == Resumptions.end())
      return std::nullopt;
    if (Found->second.empty())
      return Fusion::Large;
    return is_contained(Found->second, nullptr) ? Fusion::Inlined
                                                : Fusion::Called;
  }

private:
  StepGate &Steps;
  ValueMap<const Value *, const Slot *> Slots;
  DenseMap<const Slot *, SmallVector<WeakVH, 2>> Resumptions;
};

void Fuser::inlineRamp(CallBase &Call, const Slot &Info, bool IsCold,
                       FunctionAnalysisManager &FAM) {
  Function &F = *Call.getFunction();
  const Coroutine *Only = Info.Callee->Occupant;
  if (Function *Ramp = Call.getCalledFunction(); Ramp && Info.Callee->IsRamp)
    Ramps[Ramp] = Only;
  // LLVM's inliner would take the stores to a slot for free, as it expects to
  // dissolve that. A ramp with one call takes no more code there than alone.
  if ((IsCold || F.hasOptSize()) && SlotsOf.lookup(Info.Callee) > 1 &&
      Info.Callee->Needs && Info.Callee->Needs->Size &&
      !Call.hasFnAttr(Attribute::AlwaysInline)) {
    Call.setIsNoInline();
    return;
  }
  // The inliner has been and gone, and could not take this call. `noinline` on
  // a child keeps its step function out of line, and that is its body.
  bool StaysCall = Entries.count(Only)
                       ? Call.getAttributes().hasFnAttr(Attribute::NoInline)
                       : Call.isNoInline();
  if (!StaysCall && Steps.allows(Step::InlineRamp, Info.Site))
    inlineBeforeSplit(Call, inlineLimit(F), FAM);
}

void Fuser::afterPlacing(Function &F, ArrayRef<PlacedCall> Placed,
                         FunctionAnalysisManager &FAM) {
  if (std::optional<Fusion> Why = whyNot(F)) {
    for (const auto &[Handle, Info] : Placed)
      if (!Info->ForwardedBy)
        report(F, *Info, *Why);
    return;
  }

  SmallPtrSet<const Slot *, 8> Cold;
  SmallPtrSet<const BasicBlock *, 8> ColdBlocks = findColdCode(F);
  for (const auto &[Handle, Info] : Placed)
    if (Handle && ColdBlocks.contains(cast<CallBase>(*Handle).getParent()))
      Cold.insert(Info);

  CallAdvisor Advisor(Steps);
  for (const auto &[Handle, Info] : Placed) {
    auto *Call = cast_if_present<CallBase>(static_cast<Value *>(Handle));
    if (!Call)
      continue;
    const Coroutine *Only = Info->Callee->Occupant;
    auto *Storage = dyn_cast<AllocaInst>(slotOf(*Call));
    if (Only && Only->Resume && Only->Cleanup && Storage &&
        !Cold.contains(Info) && Steps.allows(Step::CallDirectly, Info->Site)) {
      setOccupant(*Storage, cast<Function>(*Only->Resume),
                  cast<Function>(*Only->Cleanup));
      Advisor.add(*Storage, *Info);
    }
    if (Eager.contains(Only) && Storage && F.isPresplitCoroutine() &&
        !F.hasOptSize()) {
      AwaitTag::insert(*Call, *Storage, IdOf.lookup(Info), AwaitTag::Starts);
      Tagged.insert(Info);
    }
    inlineRamp(*Call, *Info, Cold.contains(Info), FAM);
  }
  if (isPinned(F))
    return;

  for (AwaitTag &Tag : AwaitTag::findAll(F)) {
    if (Cold.contains(&slotFor(Tag)))
      Tag.erase();
    else if (Tag.isOfAwait() &&
             Steps.allows(Step::DescribeAwaiter, slotFor(Tag).Site))
      Tag.describeAwaiter();
  }
  makeCallsDirect(F, Advisor, FAM);

  // A slot with a tag has its remark after the split.
  for (const auto &[Handle, Info] : Placed) {
    if (Info->ForwardedBy)
      continue;
    if (Cold.contains(Info))
      report(F, *Info, Fusion::Cold);
    else if (Eager.contains(Info->Callee->Occupant) && !Tagged.contains(Info) &&
             !F.hasOptSize())
      report(F, *Info, Handle ? Fusion::Large : Fusion::Inlined);
    else if (std::optional<Fusion> Outcome = Advisor.outcomeOf(*Info))
      report(F, *Info, *Outcome);
    else if (auto Why = Refused.find(Info); !Tagged.contains(Info))
      report(F, *Info, Why == Refused.end() ? Fusion::NotResumed : Why->second);
  }
}

} // namespace must_elide
