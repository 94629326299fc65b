//===- Rooms.cpp - Which calls use the frame stack ------------------------===//

#include "llvm-pass/planning/Rooms.h"
#include "llvm/Analysis/CFG.h"
#include "llvm/IR/DataLayout.h"
#include "llvm/IR/Function.h"

using namespace llvm;

namespace must_elide {

/// A room is lent only to a child that is gone when its scope ends. A forwarder
/// is such a child's caller only on behalf of its own.
static bool mayBorrow(const Instance &I, const Decision &D) {
  const Mark &Info = D.Site->Info;
  if (I.Variant)
    return I.Variant != Request::Never && isWholeResult(Info.Return);
  return I.Source->F->isPresplitCoroutine() && Info.Awaited &&
         !Info.isLasting();
}

/// The way to a callee on the frame stack may hold another copy of what is
/// passed in memory, and a resumption is to take little more machine stack.
static bool copiesLargeArguments(const CallBase &Call) {
  constexpr uint64_t Large = 2048;
  uint64_t Bytes = 0;
  for (unsigned I = 0; I != Call.arg_size(); ++I)
    if (Type *Copied = Call.getParamByValType(I))
      Bytes += Call.getDataLayout().getTypeAllocSize(Copied);
  return Bytes > Large;
}

/// To look for a descriptor is to take the callee's address. That needs its
/// symbol, which a call that is inlined does not.
static bool mayNeedNoSymbol(const CallBase &Call) {
  const auto *Callee = dyn_cast<Function>(Call.getCalledOperand());
  return Callee && Callee->hasAvailableExternallyLinkage();
}

/// Whether the recursive call \p D runs beside another. Only one of them could
/// have the room, so at each level the other would start a stack for a few
/// frames. That is slower than the heap, and larger.
static bool forks(const Instance &I, const Decision &D) {
  return D.Site->Info.Argument &&
         count_if(I.Decisions, [&](const Decision &Other) {
           return Other.Site->Info.Argument &&
                  Other.Refused == Cause::Recursive &&
                  Other.Site->ScopeIndex == D.Site->ScopeIndex;
         }) > 1;
}

/// Whether \p D goes to the frame stack, if its type may.
static bool suitsStack(const Instance &I, const Decision &D,
                       const Abilities &Can) {
  const CallBase &Call = *D.Site->Call;
  if (D.Wanted != Request::Awaited || !mayBorrow(I, D) ||
      Call.isMustTailCall() || Call.getFunctionType()->isVarArg() ||
      copiesLargeArguments(Call))
    return false;
  if (D.Refused == Cause::Recursive)
    return D.Site->Callee->isPresplitCoroutine() && !forks(I, D);
  return (D.Refused == Cause::Unreachable || D.Refused == Cause::Indirect) &&
         Can.Descriptors(*I.Source->F) && !mayNeedNoSymbol(Call);
}

/// Whether a forwarder may still hold the frame of \p First when it makes the
/// call \p Second.
static bool mayHoldDuring(const Decision &First, const Decision &Second) {
  return First.Site->Info.Return != Returned::Operand &&
         isPotentiallyReachable(First.Site->Call, Second.Site->Call);
}

/// Two frames that a forwarder may hold together cannot have the same room.
static void lendToOneAtATime(Instance &Variant) {
  assert(Variant.Variant && "a coroutine's Lender keeps its children apart");
  SmallVector<const Decision *> Lent;
  for (Decision &D : Variant.Decisions) {
    if (!D.Borrows)
      continue;
    D.Borrows = none_of(Lent, [&](const Decision *Other) {
      return mayHoldDuring(*Other, D) || mayHoldDuring(D, *Other);
    });
    if (D.Borrows)
      Lent.push_back(&D);
    else if (D.Action == Decision::Stack)
      D.Action = Decision::Leave;
  }
}

bool isPublishedForStack(const Instance &I) {
  assert(I.Published && I.Source->Published && "it is not published");
  const Instance &Offered = *I.Published;
  auto IsAllowed = [&](const Decision &D) {
    return !Offered.contains(D) ||
           (D.Site->Info.FrameStack && isWholeResult(D.Site->Info.Return));
  };
  return I.Source->Published->FrameStack && I.Source->KeepMarkers.empty() &&
         (I.Source->F->isPresplitCoroutine() ||
          ((Offered.TakesSlot || Offered.TakesRoom) &&
           all_of(Offered.Decisions, IsAllowed)));
}

void planFrameStack(Plan &Instances, const Abilities &Can) {
  using Call = std::pair<Instance *, Decision *>;
  DenseMap<const Instance *, SmallVector<Call, 2>> Callers;
  SmallVector<Call> Worklist;
  for (Instance &I : Instances) {
    for (Decision &D : I.Decisions) {
      bool Suits = Can.FrameStack && suitsStack(I, D, Can);
      D.NeedsStackForAll = Suits && D.Site->Info.OwnAllocator;
      if (Suits && D.Site->Info.FrameStack) {
        D.Action = Decision::Stack;
        Worklist.emplace_back(&I, &D);
      } else if (mayBorrow(I, D) && (D.Action == Decision::Place ||
                                     D.Action == Decision::Forward)) {
        Callers[D.Target].emplace_back(&I, &D);
      }
    }
  }
  while (!Worklist.empty()) {
    auto [I, D] = Worklist.pop_back_val();
    D->Borrows = true;
    if (!std::exchange(I->TakesRoom, true))
      append_range(Worklist, Callers.lookup(I));
  }

  for (Instance &I : Instances) {
    if (I.Variant)
      lendToOneAtATime(I);
    else if (I.Published && !I.Source->Published->Bound &&
             !isPublishedForStack(I))
      I.Published = nullptr;
  }
}

} // namespace must_elide
