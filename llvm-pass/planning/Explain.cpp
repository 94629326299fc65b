//===- Explain.cpp - Telling the user what the plan says ------------------===//

#include "llvm-pass/planning/Explain.h"
#include "llvm/ADT/DepthFirstIterator.h"
#include "llvm/ADT/SetVector.h"
#include "llvm/Analysis/CFG.h"
#include "llvm/IR/CFG.h"

using namespace llvm;

namespace must_elide {

StringRef variantName(const Instance &I) {
  static constexpr StringLiteral Names[] = {"may", "awaited", "always", "never",
                                            "bounded"};
  return I.Variant ? StringRef(Names[static_cast<size_t>(*I.Variant)]) : "";
}

static bool isInLoop(BasicBlock &BB) {
  df_iterator_default_set<BasicBlock *> Later;
  for (BasicBlock *Next : successors(&BB))
    if (is_contained(depth_first_ext(Next, Later), &BB))
      return true;
  return false;
}

// In a loop the parent keeps a second stack; see stacking/Lender.h.
Holder holderOf(const Instance &I, const Decision &D) {
  Holder In{variantName(I), /*IsSilent=*/!I.Live};
  const CallSite &Site = *D.Site;
  if (!Site.Info.Id || !Site.Info.Argument || !D.Borrows || I.Variant)
    return In;
  for (const Decision &Earlier : ArrayRef(I.Decisions.data(), &D))
    if (Earlier.Borrows && Earlier.Site->Info.Argument &&
        Earlier.Site->ScopeIndex == Site.ScopeIndex &&
        isPotentiallyReachable(Earlier.Site->Call, Site.Call))
      In.After = Earlier.Site->Info.Id;
  if (In.After && isInLoop(*Site.Call->getParent()))
    In.After = 0;
  return In;
}

/// Whether MUST_ELIDE on the call \p D to a forwarder comes to nothing, and no
/// call in the forwarder says why.
static bool asksInVain(const Decision &D) {
  return D.Action == Decision::Forward && D.Wanted == Request::Always &&
         D.Site->Info.Decision == Policy::Always && !D.Target->TakesSlot &&
         none_of(D.Target->Decisions, [](const Decision &Inner) {
           return Inner.isReturned() && Inner.Wanted == Request::Always;
         });
}

static void explain(const Instance &I, const Decision &D, Reporter &Report) {
  Function &F = *I.Source->F;
  const Mark &Site = D.Site->Info;
  Holder In = holderOf(I, D);
  if (asksInVain(D))
    Report.refused(F, Site, {Cause::NoCoroutine, true}, In);
  else if (D.Action == Decision::Forward)
    Report.forwarded(F, Site, In, variantName(*D.Target));
  if (!D.Refused || D.isStackedRecursion())
    return;
  // A forwarder that would have had no use for a slot has lost nothing.
  if (D.Target && D.Target->Variant && !D.Target->TakesSlot &&
      !D.LosesGuarantee)
    return;
  // If only marked calls reach the forwarder, they have said why. With a bound,
  // those that cannot see it lend it a slot too.
  bool IsBounded = I.Published && I.Source->Published->Bound;
  In.IsSilent |=
      D.Refused == Cause::Exported && (IsBounded || !I.IsReachedUnmarked);
  Refusal Why{*D.Refused, D.isGuaranteed() || D.LosesGuarantee};
  Why.OnStack = D.Action == Decision::Stack;
  Why.NeedsStackForAll = D.NeedsStackForAll;
  Report.refused(F, Site, Why, In);
}

void explainPlan(const Plan &Instances, Reporter &Report) {
  for (const Instance &I : Instances)
    if (!I.Source->IsThunk &&
        (I.Live || recordsEnabled(I.Source->F->getContext())))
      for (const Decision &D : I.Decisions)
        explain(I, D, Report);
}

/// The calls with a bound whose slots lie in that of \p Outer, at any depth.
static SmallVector<const Mark *> boundedCallsIn(const Instance &Outer) {
  SmallVector<const Mark *> Calls;
  SetVector<const Instance *> Nested;
  Nested.insert(&Outer);
  for (size_t Next = 0; Next != Nested.size(); ++Next) {
    const Instance &I = *Nested[Next];
    for (const Decision &D : I.Decisions) {
      if (!I.contains(D))
        continue;
      if (D.Target)
        Nested.insert(D.Target);
      else if (D.Action == Decision::Reserve && D.Site->Info.BoundAt)
        Calls.push_back(&D.Site->Info);
    }
  }
  return Calls;
}

DenseMap<const Instance *, const Mark *>
findEndlessBounds(const Plan &Instances) {
  // A bound is known by the place of its attribute.
  MapVector<const Instance *, SmallVector<const Mark *>> CallsIn;
  StringMap<SmallVector<const Mark *>> CallsUnder;
  for (const Instance &I : Instances) {
    if (!I.Published || !I.Source->Published->Bound)
      continue;
    CallsIn[&I] = boundedCallsIn(*I.Published);
    append_range(CallsUnder[I.Source->Published->PolicyAt.str()], CallsIn[&I]);
  }

  auto LeadsTo = [&](const Mark *Call, const std::string &Bound) {
    SetVector<const Mark *> Reached;
    Reached.insert(Call);
    for (size_t Next = 0; Next != Reached.size(); ++Next) {
      std::string Inner = Reached[Next]->BoundAt.str();
      if (Inner == Bound)
        return true;
      Reached.insert(CallsUnder[Inner].begin(), CallsUnder[Inner].end());
    }
    return false;
  };
  DenseMap<const Instance *, const Mark *> Endless;
  for (const auto &[I, Calls] : CallsIn)
    for (const Mark *Call : Calls)
      if (LeadsTo(Call, I->Source->Published->PolicyAt.str()))
        Endless.try_emplace(I, Call);
  return Endless;
}

} // namespace must_elide
