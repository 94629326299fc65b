//===- Borrowers.cpp - The calls of one function that need a room ---------===//

#include "llvm-pass/placing/Borrowers.h"
#include "llvm-pass/placing/LifetimeCheck.h"
#include "llvm-pass/support/Placeholders.h"

using namespace llvm;

namespace must_elide {

Borrowers::Borrowers(const Instance &I, Function &F, Stacker &Stack, bool Check,
                     function_ref<ScopeBounds(unsigned)> BoundsOf)
    : I(I), F(F), Stack(Stack) {
  assert(I.TakesRoom && "it has no room to lend");
  if (I.Variant)
    return;
  struct Lending {
    unsigned Children = 0;
    SmallVector<unsigned, 0> Inner;
  };
  MapVector<unsigned, Lending> Scopes;
  for (const Decision &D : I.Decisions)
    if (D.Borrows)
      ++Scopes[D.Site->ScopeIndex].Children;

  SmallVector<std::pair<unsigned, std::optional<unsigned>>> Worklist;
  for (unsigned Index : make_first_range(Scopes)) {
    unsigned Outer = Index;
    while (Outer && (Outer == Index || !Scopes.contains(Outer)))
      Outer = I.Source->Scopes[Outer].Parent;
    if (Outer != Index && Scopes.contains(Outer))
      Scopes[Outer].Inner.push_back(Index);
    else
      Worklist.emplace_back(Index, std::nullopt);
  }

  Lends.emplace(F, Stack.Memory, Check);
  while (!Worklist.empty()) {
    auto [Index, Outer] = Worklist.pop_back_val();
    const Lending &S = Scopes[Index];
    Lends->addScope(Index, Outer, BoundsOf(Index),
                    Outer || S.Children > 1 || !S.Inner.empty());
    for (unsigned Inner : S.Inner)
      Worklist.emplace_back(Inner, Index);
  }
}

Loan Borrowers::borrow(const Decision &D, IRBuilderBase &Builder) {
  assert(D.Borrows && "the plan lends this call no room");
  if (!Lends) {
    unsigned First = I.Source->F->arg_size();
    assert(F.arg_size() >= First + 2 && "a variant that lends takes a room");
    return {{F.getArg(First), F.getArg(First + 1)}};
  }
  auto Report = [&](Value &IsLive, Instruction &Before) {
    abortIf(IsLive, Before, D.Site->Info,
            "gives up its place on the frame stack before its coroutine is "
            "destroyed");
  };
  return Lends->lend(Builder, D.Site->ScopeIndex,
                     D.Action == Decision::Place ? nullptr
                                                 : LiveChildReport(Report),
                     D.Action == Decision::Stack);
}

void Borrowers::lend(const Decision &D, CallBase &Call,
                     function_ref<Value *(IRBuilderBase &)> Frame) {
  IRBuilder<> Builder(&Call);
  Loan L = borrow(D, Builder);
  unsigned First = D.Site->Callee->arg_size();
  assert(isa<ConstantPointerNull>(Call.getArgOperand(First)) &&
         isa<ConstantPointerNull>(Call.getArgOperand(First + 1)) &&
         "the call has to leave these two arguments for the room");
  Room Passed = L.toPassOn(Builder);
  Call.setArgOperand(First, Passed.Top);
  Call.setArgOperand(First + 1, Passed.End);
  if (!L.Rest)
    return;
  bool IsRamp = D.Action == Decision::Place;
  RoomUse Use = IsRamp ? RoomUse::UntilDone : RoomUse::Unknown;
  L.settle(Builder, L.Lent, *Builder.getInt32(uint32_t(Use)),
           *(IsRamp ? Frame(Builder) : L.Lent.Top));
}

void Borrowers::callOnStack(const Decision &D, CallBase &Call,
                            CalleeFactory &Targets) {
  const Mark &Info = D.Site->Info;
  StackCallee Callee;
  if (D.isStackedRecursion()) {
    Function *Ramp = Targets.ramp(*D.Site->Callee).first;
    StackedCoroutine &C = Targets.stacked(*D.Site->Callee);
    C.RecursiveLimit = awaitedLimit(Info);
    C.IsExposed = true;
    C.CallsItself |= D.Site->Callee == I.Source->F;
    Callee = {Ramp, &awaitBytes(*F.getParent(), C.RecursiveBytes),
              C.TakesRoom ? RoomUse::UntilDone : RoomUse::None};
  }
  IRBuilder<> Builder(&Call);
  Stack.Calls.rewrite(Call, Callee, borrow(D, Builder),
                      Info.FailsInCallee ||
                          (Call.doesNotThrow() && Stack.UsesExceptions));
}

void Borrowers::finish(CalleeFactory &Targets) {
  if (!Lends)
    return;
  Lends->finish();
  Stack.of(Targets.coroutine(F)).TakesRoom = true;
}

} // namespace must_elide
