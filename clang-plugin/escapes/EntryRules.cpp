//===- EntryRules.cpp - Where a trace starts ------------------------------===//

#include "clang-plugin/Compat.h"
#include "clang-plugin/code/CallTarget.h"
#include "clang-plugin/escapes/Checks.h"
#include "clang/AST/ASTLambda.h"

using namespace clang;

namespace must_elide {

namespace {
struct Captures {
  explicit Captures(const Body &In) {
    if (In.function() && isLambdaCallOperator(In.function()))
      cast<CXXMethodDecl>(In.function())
          ->getParent()
          ->getCaptureFields(Variables, This);
  }
  llvm::DenseMap<const ValueDecl *, FieldDecl *> Variables;
  FieldDecl *This = nullptr;
};
} // namespace

const FieldDecl *captureOf(const Body &In, const ValueDecl *Var) {
  Captures All(In);
  return Var ? All.Variables.lookup(Var) : All.This;
}

Entry entryOf(Trace &T, const FunctionDecl &Definition,
              const ParmVarDecl *Parameter, Fact F) {
  Body &In = T.Shared.Code.of(const_cast<FunctionDecl &>(Definition));
  // A lambda's body names what is captured, and not the closure's members.
  assert(Definition.doesThisDeclarationHaveABody() &&
         (!Parameter || is_contained(Definition.parameters(), Parameter)) &&
         "the body would not name this parameter");
  if (const FieldDecl *Field = F.To->Field) {
    Captures All(In);
    if (Field == All.This)
      return {Entry::Uses, &In, F.along(F.To->Rest)};
    for (auto [Var, Capture] : All.Variables)
      if (Capture == Field)
        return {Entry::Uses, &In, F.along(F.To->Rest), nullptr, Var};
  }
  return {Entry::Uses, &In, F, nullptr, Parameter};
}

void followVariable(Trace &T, const VarDecl &Var, Fact F, Node &At) {
  Entry Uses = T.nested(Entry::Uses, F, nullptr, &Var);
  // All calls whose objects have escaped to one variable share its trace.
  if (Uses.Slot && T.In.declares(Var) && T.In.outlives(Var, *Uses.Slot) &&
      T.Ways.distance(Var.getType(), F.To).owns())
    Uses.Slot = T.In.lifetimeOf(Var);
  T.merge(T.ask(Uses), At);
}

static void followUses(Trace &T, const ValueDecl *Var, Fact F) {
  for (Node *Use : T.In.uses(Var))
    T.follow(*Use, F);
}

/// Follows the bindings that name members or elements. The others are variables
/// with initialisers of their own.
static void followBindings(Trace &T, const DecompositionDecl &Whole, Fact F) {
  for (const BindingDecl *Binding : bindingsOf(Whole)) {
    const Expr *Bound = Binding->getBinding();
    if (!Bound || Binding->getHoldingVar())
      continue;
    const auto *Member = dyn_cast<MemberExpr>(Bound);
    if (Member && Member->getMemberDecl() == F.To->Field)
      followUses(T, Binding, F.along(F.To->Rest));
    else if (T.Ways.reaches(Binding->getType(), F.To))
      followUses(T, Binding, F);
    else
      for (Node *Use : T.In.uses(Binding))
        T.followAddress(*Use);
  }
}

static void enterVariable(Trace &T) {
  Fact F = T.From.Given;
  followUses(T, T.From.Variable, F);
  if (T.isProof())
    checkVariable(T, T.From.Variable, T.In.Nodes.front());
  const auto *Var = dyn_cast_if_present<VarDecl>(T.From.Variable);
  if (const auto *Whole = dyn_cast_if_present<DecompositionDecl>(Var))
    followBindings(T, *Whole, F);
  if (!Var || !T.In.declares(*Var))
    return;
  Node *Init = T.In.nodeOf(Var->getInit());
  Node &At = Init ? *Init : T.In.Nodes.front();
  for (Fact Stored : followDestructors(T, Var->getType(), F, At))
    storeInVariable(T, Var, Stored, At);
}

static void enterResult(Trace &T) {
  if (isa<CXXConstructorDecl>(T.In.Owner))
    return storeInVariable(T, nullptr, T.From.Given, T.In.Nodes.front());
  for (Node &N : T.In.Nodes)
    if (const auto *Return = dyn_cast<ReturnStmt>(N.S);
        Return && Return->getRetValue())
      T.store(*Return->getRetValue(), T.From.Given, N);
}

static void enterForwarder(Trace &T) {
  for (Node &N : T.In.Nodes) {
    auto *Call = dyn_cast<CallExpr>(N.S);
    if (!Call || !Call->isPRValue())
      continue;
    CallTarget Target(*Call);
    // A callee that cannot be seen has a slot if it has a bound.
    if (!Target.Definition && !(T.isProof() && Call->getType()->isRecordType()))
      continue;
    Entry Made = {Entry::Call, &T.In, {}, &N, nullptr, T.In.slotOf(N)};
    Summary S = T.ask(Made);
    // A call that is returned as it is has no proof but that of the caller.
    if (T.isProof() && isReturnOperand(N))
      T.report(Risk::Unknown, S[Risk::Unknown]);
    for (Fact Result : S.Results)
      if (T.Ways.distance(T.In.function()->getReturnType(), Result.To).owns())
        T.addResult({Result.To});
  }
}

void enter(Trace &T) {
  switch (T.From.Kind) {
  case Entry::Call:
    return followReturnedObject(T, *T.From.Start);
  case Entry::Value:
    return T.follow(*T.From.Start, T.From.Given);
  case Entry::Uses:
    return enterVariable(T);
  case Entry::Result:
    return enterResult(T);
  case Entry::Forwarded:
    return enterForwarder(T);
  case Entry::Address:
    return enterAddress(T);
  }
}

} // namespace must_elide
