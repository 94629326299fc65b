//===- Plan.cpp - Deciding where each call site's frame comes from --------===//

#include "llvm-pass/planning/Plan.h"
#include "llvm-pass/planning/Cycles.h"
#include "llvm-pass/planning/Explain.h"
#include "llvm-pass/planning/Rooms.h"
#include "llvm/ADT/SetVector.h"
#include "llvm/IR/Function.h"
#include <map>

using namespace llvm;

namespace must_elide {

bool Decision::needsSlot() const {
  return Action == Place || Action == Reserve ||
         (Action == Forward && Target->TakesSlot);
}

bool Decision::isGuaranteed() const {
  return Target && Target->Variant ? Target->Guaranteed
                                   : Wanted == Request::Always;
}

void Decision::refuse(Cause Why) {
  Refused = Why;
  bool IsForwarder = Target && Target->Variant;
  Action = Wanted == Request::Always && !IsForwarder ? Allocate : Leave;
}

bool Instance::contains(const Decision &D) const {
  return D.needsSlot() && !D.Site->Info.isLasting() &&
         (Source->F->isPresplitCoroutine() || D.isReturned());
}

/// A copy of a function that takes the address of a label would jump into the
/// original.
static bool isCopyable(const Function &F) {
  return none_of(F, [](const BasicBlock &BB) { return BB.hasAddressTaken(); });
}

static bool returnsCall(const MarkedFunction &MF) {
  return any_of(MF.Sites, [](const CallSite &Site) {
    return Site.Info.Return != Returned::No;
  });
}

bool hasDefinition(const Function &F) {
  if (F.hasAvailableExternallyLinkage())
    return F.hasFnAttribute(Attribute::AlwaysInline);
  return !F.isDeclaration() && !F.isInterposable();
}

/// Whether \p D is decided by the body of its callee. Stock LLVM may inline any
/// available_externally body, and then needs no symbol for it, as the frame
/// stack would. So a call that asks for no guarantee uses such a body too.
static bool seesCallee(const Decision &D) {
  const Function *Callee = D.Site->Callee;
  return Callee && (hasDefinition(*Callee) ||
                    (Callee->hasAvailableExternallyLinkage() &&
                     D.Wanted == Request::Awaited && !D.Site->Info.Bound));
}

/// Fills in what is asked of \p D, in a function whose callers ask \p Outer.
static void findRequest(Decision &D, std::optional<Request> Outer) {
  const Mark &Info = D.Site->Info;
  const Function *Callee = D.Site->Callee;
  bool ByMacro = Info.DecidedBy == Rule::Macro && Info.Decision != Policy::May;
  bool IsPlain =
      Callee && hasDefinition(*Callee) && !Callee->isPresplitCoroutine();

  if (Info.Decision != Policy::May && (ByMacro || !IsPlain)) {
    D.Wanted =
        Info.Decision == Policy::Always ? Request::Always : Request::Never;
    D.DecidedBy = Info.DecidedBy;
  } else if (Info.Awaited) {
    D.Wanted = Request::Awaited;
    D.DecidedBy = Rule::Awaited;
  } else if (Info.DecidedBy == Rule::Option) {
    D.DecidedBy = Rule::Option;
  }
  if (ByMacro || !Outer || !D.isReturned())
    return;

  if (Outer == Request::Bounded && D.Wanted != Request::Never)
    Outer = Request::Always;
  if (Outer == Request::Never ||
      (Outer == Request::Always && Info.Return != Returned::Part)) {
    D.Wanted = *Outer;
    D.DecidedBy = Rule::Macro;
  } else if (Outer == Request::Awaited && isWholeResult(Info.Return) &&
             D.Wanted == Request::May) {
    D.Wanted = Request::Awaited;
    D.DecidedBy = Rule::Awaited;
  }
}

namespace {
class Planner {
public:
  Planner(const MarkedModule &Marked, const Abilities &Can, StepGate &Steps,
          Reporter &Report)
      : Marked(Marked), Can(Can), Steps(Steps), Report(Report) {}

  Plan run();

private:
  Instance *instanceOf(Function *F, std::optional<Request> Variant = {});
  bool allows(Step Kind, const Mark &Subject);
  void decide(Instance &I, const CallSite &Site);
  void skipWhatIsAsked();
  bool mayBeCalledUnseen(const Function &F) const;
  void publish(Instance &I, bool MayBeUnseen);
  void publishRecursive();
  void findSlotTakers();
  bool isReachedUnmarked(const Function &F) const;
  void findLiveInstances();

  const MarkedModule &Marked;
  const Abilities &Can;
  StepGate &Steps;
  Reporter &Report;
  Plan Instances;
  std::map<std::pair<Function *, std::optional<Request>>, Instance *> Index;
  DenseMap<const User *, const Mark *> MarkedCalls;
  SmallPtrSet<const Function *, 16> Forwarders;
  DenseMap<const Mark *, bool> Allowed;
};
} // namespace

Instance *Planner::instanceOf(Function *F, std::optional<Request> Variant) {
  const auto *Found = Marked.find(F);
  if (Found == Marked.end() || (Variant && !Forwarders.contains(F)))
    return nullptr;
  Instance *&I = Index[{F, Variant}];
  if (!I) {
    I = &Instances.emplace_back();
    I->Source = &Found->second;
    I->Variant = Variant;
  }
  return I;
}

/// A mark is one step, however many variants hold it.
bool Planner::allows(Step Kind, const Mark &Subject) {
  auto [Answer, IsNew] = Allowed.try_emplace(&Subject);
  if (IsNew)
    Answer->second = Steps.allows(Kind, Subject);
  return Answer->second;
}

/// Whether \p D may get a slot or a room, or pass one on. `never` is no step.
static bool isStep(const Decision &D) {
  bool MayGoToStack =
      D.Site->Info.FrameStack &&
      (D.Refused == Cause::Unreachable || D.Refused == Cause::Indirect);
  return D.needsSlot() || (D.Wanted == Request::Awaited &&
                           (MayGoToStack || D.Action == Decision::Forward));
}

void Planner::skipWhatIsAsked() {
  SmallVector<Decision *> Guaranteed;
  bool Skips = false;
  for (Instance &I : Instances) {
    for (Decision &D : I.Decisions) {
      if (D.isGuaranteed())
        Guaranteed.push_back(&D);
      // A thunk's call is a part of the step that publishes the thunk.
      if (isStep(D) && !I.Source->IsThunk &&
          !allows(Step::Elide, D.Site->Info)) {
        D.refuse(Cause::Skipped);
        Skips = true;
      }
    }
  }
  if (!Skips)
    return;
  findSlotTakers();
  for (Decision *D : Guaranteed)
    D->LosesGuarantee = !D->isGuaranteed();
}

void Planner::decide(Instance &I, const CallSite &Site) {
  Decision &D = I.Decisions.emplace_back();
  D.Site = &Site;
  findRequest(D, I.Variant);
  Function *Callee = Site.Callee;
  bool IsDefined = seesCallee(D);

  if (IsDefined && !Callee->isPresplitCoroutine()) {
    bool ByBound = I.Variant == Request::Bounded && D.isReturned() &&
                   D.Wanted == Request::Always &&
                   Site.Info.DecidedBy != Rule::Macro;
    D.Target = instanceOf(Callee, ByBound ? Request::Bounded : D.Wanted);
    if (!D.Target) {
      if (D.Wanted == Request::Always)
        D.Refused = Cause::NoCoroutine;
      else if (D.Wanted == Request::Never)
        D.Action = Decision::Allocate;
      return;
    }
    D.Action = Decision::Forward;
    if (D.Wanted == Request::Never)
      return;
  } else if (D.Wanted == Request::Never) {
    D.Action = Decision::Allocate;
    D.Refused = Cause::Never;
    return;
  } else if (D.Wanted == Request::May) {
    D.Refused = Site.Info.AwaitedType ? Cause::NotAwaited : Cause::May;
    return;
  } else if (!IsDefined) {
    bool IsVirtual = Site.Info.Indirect && Can.VirtualDescriptors(*I.Source->F);
    if (!Site.Info.Bound || !(Callee || IsVirtual))
      return D.refuse(Callee ? Cause::Unreachable : Cause::Indirect);
    D.Action = Decision::Reserve;
  } else {
    D.Action = Decision::Place;
    D.Target = instanceOf(Callee);
  }

  if (!Site.Info.Escape.empty() ||
      (D.isReturned() && !Forwarders.contains(I.Source->F)))
    D.refuse(Cause::Escape);
  else if (D.isReturned() && (!I.Variant || I.Variant == Request::Never))
    D.refuse(Cause::Exported);
  else if (Site.Call->hasInAllocaArgument())
    D.refuse(Cause::InAlloca);
}

/// Each caller sees an inline function that it names. But another unit may take
/// the address of one, and the linker keep the copy here,
/// unless only awaited calls use that, which leave none.
bool Planner::mayBeCalledUnseen(const Function &F) const {
  return !F.isDiscardableIfUnused() || F.hasAddressTaken() ||
         (!F.hasLocalLinkage() && any_of(F.users(), [&](const User *U) {
           const Mark *Info = MarkedCalls.lookup(U);
           return !Info || !Info->Awaited;
         }));
}

void Planner::publish(Instance &I, bool MayBeUnseen) {
  Function &F = *I.Source->F;
  const std::optional<Mark> &Info = I.Source->Published;
  if (!Info || F.isDeclarationForLinker() ||
      F.getAttributes().hasAttrSomewhere(Attribute::InAlloca))
    return;
  bool ForStack = Info->FrameStack && Can.FrameStack && Can.Descriptors(F) &&
                  I.Source->KeepMarkers.empty() && !F.isVarArg() && MayBeUnseen;
  // Other units link to a bound, so that is never left out.
  if (!Info->Bound && !(ForStack && allows(Step::Publish, *Info)))
    return;
  if (Forwarders.contains(&F))
    I.Published =
        instanceOf(&F, Info->Bound ? Request::Bounded : Request::Awaited);
  else if (F.isPresplitCoroutine() || (Info->Bound && !returnsCall(*I.Source)))
    I.Published = &I;
}

/// A recursive call keeps its ordinary form, and so leaves a copy too.
void Planner::publishRecursive() {
  for (const Instance &I : Instances)
    for (const Decision &D : I.Decisions)
      if (D.Action == Decision::Stack && D.Target &&
          !D.Site->Callee->hasLocalLinkage())
        publish(*D.Target, /*MayBeUnseen=*/true);
}

/// A variant takes a slot if it forwards a frame, directly or through others.
void Planner::findSlotTakers() {
  DenseMap<Instance *, SmallVector<Instance *, 2>> Callers;
  SmallVector<Instance *> Worklist;
  for (Instance &I : Instances) {
    I.TakesSlot = I.Guaranteed = false;
    for (const Decision &D : I.Decisions) {
      if (!D.isReturned())
        continue;
      if (D.Action == Decision::Forward && D.Wanted != Request::Never) {
        Callers[D.Target].push_back(&I);
      } else if (D.Action == Decision::Place || D.Action == Decision::Reserve) {
        I.TakesSlot = true;
        I.Guaranteed |= D.Wanted == Request::Always;
      }
    }
    if (I.TakesSlot)
      Worklist.push_back(&I);
  }

  while (!Worklist.empty()) {
    Instance *Inner = Worklist.pop_back_val();
    for (Instance *Outer : Callers[Inner]) {
      if (Outer->TakesSlot && (Outer->Guaranteed || !Inner->Guaranteed))
        continue;
      Outer->TakesSlot = true;
      Outer->Guaranteed |= Inner->Guaranteed;
      Worklist.push_back(Outer);
    }
  }
}

bool Planner::isReachedUnmarked(const Function &F) const {
  return !F.isDiscardableIfUnused() || any_of(F.uses(), [&](const Use &U) {
    return !MarkedCalls.contains(U.getUser()) ||
           !cast<CallBase>(U.getUser())->isCallee(&U);
  });
}

void Planner::findLiveInstances() {
  SmallVector<Instance *> Worklist;
  auto Reach = [&](Instance *I) {
    if (I && !std::exchange(I->Live, true))
      Worklist.push_back(I);
  };
  for (const auto &[F, MF] : Marked) {
    Instance *I = instanceOf(F);
    I->IsReachedUnmarked = isReachedUnmarked(*F);
    if (!Forwarders.contains(F) || I->IsReachedUnmarked)
      Reach(I);
  }
  // A bound asks for a guarantee, as a call does.
  for (const Instance &I : Instances)
    if (I.Published && I.Source->Published->Bound)
      Reach(I.Published);
  while (!Worklist.empty())
    for (const Decision &D : Worklist.pop_back_val()->Decisions)
      Reach(D.Action == Decision::Forward ? D.Target
                                          : instanceOf(D.Site->Callee));
}

/// Whether each `always` in \p I has a slot, is passed on to a forwarder, or
/// has a reason to report.
[[maybe_unused]] static bool keepsGuarantees(const Instance &I) {
  return all_of(I.Decisions, [](const Decision &D) {
    return D.Wanted != Request::Always || D.needsSlot() ||
           D.Action == Decision::Forward || D.Refused;
  });
}

Plan Planner::run() {
  for (const auto &[F, MF] : Marked) {
    instanceOf(F);
    if (returnsCall(MF) && isCopyable(*F))
      Forwarders.insert(F);
    for (const CallSite &Site : MF.Sites)
      if (Site.Callee)
        MarkedCalls[Site.Call] = &Site.Info;
  }
  for (Function *F : make_first_range(Marked)) {
    Instance &I = *instanceOf(F);
    publish(I, mayBeCalledUnseen(*F));
    if (const std::optional<Mark> &Info = I.Source->Published;
        Info && Info->Bound && !I.Published && !F->isDeclarationForLinker())
      Report.unpublished(F->getContext(), *Info,
                         "it takes the address of a label, or its arguments "
                         "in a block, so it has no copy that takes a slot");
  }
  // Deciding adds variants, which a range would miss.
  for (size_t Next = 0; Next != Instances.size(); ++Next)
    for (const CallSite &Site : Instances[Next].Source->Sites)
      decide(Instances[Next], Site);

  findSlotTakers();
  skipWhatIsAsked();
  breakCoroutineCycles(Instances);
  findSlotTakers();
  breakForwarderCycles(Instances);
  planFrameStack(Instances, Can);
  publishRecursive();

  findLiveInstances();
  explainPlan(Instances, Report);
  assert(all_of(Instances, keepsGuarantees) &&
         "an `always` is lost in silence");
  return std::move(Instances);
}

SmallVector<const Instance *> neededVariants(const Plan &Instances) {
  SetVector<const Instance *> Needed;
  auto AddCallees = [&](const Instance &I) {
    for (const Decision &D : I.Decisions)
      if (D.callsVariant())
        Needed.insert(D.Target);
  };
  for (const Instance &I : Instances)
    if (!I.Variant)
      AddCallees(I);
  for (const Instance &I : Instances)
    if (I.Published && I.Published->Variant)
      Needed.insert(I.Published);
  for (size_t Next = 0; Next != Needed.size(); ++Next)
    AddCallees(*Needed[Next]);
  return {Needed.begin(), Needed.end()};
}

Plan makePlan(const MarkedModule &Marked, const Abilities &Can, StepGate &Steps,
              Reporter &Report) {
  return Planner(Marked, Can, Steps, Report).run();
}

} // namespace must_elide
