//===- Forwarding.cpp - Decisions that pass through plain functions -------===//

#include "clang-plugin/deciding/Forwarding.h"
#include "clang-plugin/deciding/LastingStorage.h"
#include "clang/AST/ASTContext.h"

using namespace clang;

namespace must_elide {

/// Whether the callee of \p D could be a coroutine or a forwarder.
static bool mayLeadToCoroutine(const DecidedCall &D, PromiseLookup &Promises) {
  return (D.Target.isPlain() && D.Call.isPRValue() &&
          D.Call.getType()->isRecordType()) ||
         Promises.promiseOf(D.Target, D.Call.getExprLoc());
}

Forwarding::Forwarding(Decisions &Decided, Bodies &Code, AwaitedRule &Awaited,
                       PromiseLookup &Promises, bool IsCautious)
    : Escapes(Code), Awaited(Awaited), Promises(Promises),
      IsCautious(IsCautious) {
  for (DecidedCall &D : Decided.Calls) {
    if (D.Target.isPlain())
      Callers[D.Target.Definition].push_back(&D);
    if (D.Call.isPRValue())
      Calls[&D.In.Owner].push_back(&D);
  }
}

void Forwarding::allowSlot(DecidedCall &D) {
  if (D.Result)
    return;
  D.Result = chooseLastingSlot(D, Escapes);
  if (D.Result)
    return;
  D.Result = D.Info.Awaited ? Fate() : Escapes.fateOf(D.In, D.N);
  if (D.hasMacro())
    D.Result->Escapes = D.Result->Doubt = std::nullopt;
  if (!D.Result->Escapes)
    D.Info.Return = D.Result->Return;
}

void Forwarding::requireProof(DecidedCall &D) {
  assert(D.Result && "allowSlot follows the result first");
  std::optional<Finding> Doubt =
      D.hasMacro() ? std::nullopt : Escapes.prove(D.In, D.N, *D.Result);
  if (!Doubt)
    return;
  D.Result->Escapes = Doubt;
  D.Info.Unproved = true;
  // A macro around the forwarder must still reach the call.
  if (!D.IsRequested)
    D.Info.Return = Returned::No;
}

void Forwarding::passOut(DecidedCall &Root) {
  assert(Root.Info.Decision == Policy::Always && "only 'always' spreads out");
  SmallVector<DecidedCall *> Worklist = {&Root};
  while (!Worklist.empty()) {
    DecidedCall &D = *Worklist.pop_back_val();
    D.IsMarked = D.IsDemanded = true;
    allowSlot(D);
    if (IsCautious)
      requireProof(D);
    if (D.Info.Return == Returned::No || D.Result->Escapes ||
        !ForwardsAlways.insert(&D.In.Owner).second)
      continue;
    for (DecidedCall *Outer : Callers.lookup(&D.In.Owner)) {
      if (!Outer->hasMacro()) {
        Outer->Forwards = &D;
        if (D.Info.DecidedBy == Rule::Option)
          Outer->Info.DecidedBy = Rule::Option;
      }
      Worklist.push_back(Outer);
    }
  }
}

bool Forwarding::takesMacro(DecidedCall &D, Policy Request) {
  if ((D.hasMacro() && D.Info.Decision != Request) ||
      !mayLeadToCoroutine(D, Promises))
    return false;
  allowSlot(D);
  // MUST_ELIDE vouches for the forwarder's result, but not for an object that
  // goes out of sight on its way there.
  Returned Return = D.Result->Return;
  if (Return == Returned::No ||
      (Return == Returned::Part && Request == Policy::Always) ||
      (D.Target.isPlain() && !passIn(*D.Target.Definition, Request)))
    return false;
  // If the object also escapes, the pass says so.
  if (D.Info.Return == Returned::No)
    D.Info.Return = Return;
  return true;
}

bool Forwarding::takesAwaitedRule(DecidedCall &D) {
  bool IsPassedOn = Awaited.isAwaitedWithResult(D.N);
  const FunctionDecl &Forwarder = *D.In.function();
  if (!IsPassedOn && !Forwarder.getASTContext().hasSameUnqualifiedType(
                         D.Call.getType(), Forwarder.getReturnType()))
    return false;
  allowSlot(D);
  if (D.Result->Escapes || D.Info.Return == Returned::No)
    return false;
  if (IsPassedOn && D.Info.Return != Returned::Operand)
    D.Info.Return = Returned::Result;
  // A named task may be dropped on some path, and the rule says nothing of
  // that.
  else if (D.Info.Return == Returned::Result && D.Result->Doubt)
    D.Info.Return = Returned::Wrapped;
  return isWholeResult(D.Info.Return) &&
         (!D.Target.isPlain() || passIn(*D.Target.Definition, Policy::May));
}

bool Forwarding::passIn(FunctionDecl &Forwarder, Policy Request) {
  assert(&Forwarder == definitionOf(&Forwarder) &&
         "the calls in a function are listed under its definition");
  // A recursive call is taken to lead to a coroutine.
  auto [Known, IsNew] = TakesRequest.try_emplace({&Forwarder, Request}, true);
  if (!IsNew)
    return Known->second;

  bool Found = false;
  for (DecidedCall *D : Calls.lookup(&Forwarder)) {
    if (Request == Policy::May ? takesAwaitedRule(*D)
                               : takesMacro(*D, Request)) {
      D->IsRequested = Found = true;
      D->IsDemanded |= Request != Policy::May;
    }
  }
  return Known->second = Found;
}

} // namespace must_elide
