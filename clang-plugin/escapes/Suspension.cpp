//===- Suspension.cpp - Whether a coroutine stays suspended ---------------===//

#include "clang-plugin/escapes/Suspension.h"
#include "clang-plugin/code/CallTarget.h"
#include "clang-plugin/escapes/StandardLibrary.h"
#include "clang/Basic/Stack.h"

using namespace clang;

namespace must_elide {

/// The definition of the function \p Name that \p S calls, if it can be seen.
static FunctionDecl *hookIn(Stmt &S, StringRef Name) {
  if (auto *Call = dyn_cast<CallExpr>(&S))
    if (CallTarget Target(*Call); Target.Function &&
                                  Target.Function->getIdentifier() &&
                                  Target.Function->getName() == Name)
      return Target.Definition;
  for (Stmt *Child : S.children())
    if (FunctionDecl *Hook = Child ? hookIn(*Child, Name) : nullptr)
      return Hook;
  return nullptr;
}

static bool alwaysReturns(const Body &Hook, bool Wanted) {
  return Hook.function()->getReturnType()->isBooleanType() &&
         llvm::all_of(Hook.Nodes, [&](const Node &N) {
           const auto *Return = dyn_cast<ReturnStmt>(N.S);
           bool Value = false;
           return !Return || (Return->getRetValue()->EvaluateAsBooleanCondition(
                                  Value, Hook.Owner.getASTContext()) &&
                              Value == Wanted);
         });
}

/// Whether \p Hook destroys the coroutine that it is given, on every path.
static bool destroysItsParameter(const Body &Hook) {
  for (const Node &N : Hook.Nodes) {
    if (isa<ReturnStmt, GotoStmt>(N.S))
      return false;
    const auto *Call = dyn_cast<CXXMemberCallExpr>(N.S);
    if (Call && N.Parent->S == Hook.Root && Call->getMethodDecl() &&
        roleOf(*Call->getMethodDecl(), nullptr) == CallRole::Destroy &&
        isa_and_present<ParmVarDecl>(
            Call->getImplicitObjectArgument()->getReferencedDeclOfCallee()))
      return true;
  }
  return false;
}

bool Suspension::neverStays(const CoroutineSuspendExpr &Await) {
  FunctionDecl *Ready = hookIn(*Await.getReadyExpr(), "await_ready");
  if (Ready && alwaysReturns(Code.of(*Ready), true))
    return true;
  FunctionDecl *Suspend = hookIn(*Await.getSuspendExpr(), "await_suspend");
  return Suspend && (alwaysReturns(Code.of(*Suspend), false) ||
                     destroysItsParameter(Code.of(*Suspend)));
}

static const CoroutineSuspendExpr &awaitIn(const Stmt *Implicit) {
  return cast<CoroutineSuspendExpr>(*cast<Expr>(Implicit)->IgnoreImplicit());
}

bool Suspension::endsInItsCall(const FunctionDecl &Coroutine) {
  auto [Known, IsNew] = Ends.try_emplace(&Coroutine);
  if (IsNew)
    Known->second =
        llvm::all_of(Code.of(const_cast<FunctionDecl &>(Coroutine)).Nodes,
                     [&](const Node &N) {
                       const auto *Await = dyn_cast<CoroutineSuspendExpr>(N.S);
                       return !Await || neverStays(*Await);
                     });
  return Known->second;
}

bool Suspension::startsAtOnce(const FunctionDecl &Coroutine) {
  const auto &Whole = cast<CoroutineBodyStmt>(*Coroutine.getBody());
  return neverStays(awaitIn(Whole.getInitSuspendStmt())) &&
         neverStays(awaitIn(Whole.getFinalSuspendStmt()));
}

bool Suspension::mayWaitAt(const CoroutineSuspendExpr &Await) {
  if (neverStays(Await))
    return false;
  Expr *Operand = Await.getOperand()->IgnoreImplicit();
  if (auto *Move = dyn_cast<CallExpr>(Operand); Move && Move->isCallToStdMove())
    Operand = Move->getArg(0);
  if (const auto *Name = dyn_cast<DeclRefExpr>(Operand))
    return !isa<ParmVarDecl>(Name->getDecl());
  auto *Call = dyn_cast<CallExpr>(Operand);
  if (!Call)
    return true;
  CallTarget Child(*Call);
  return !Child.coroutine() || maySuspend(*Child.Definition);
}

bool Suspension::findSuspension(const FunctionDecl &Coroutine) {
  Body &In = Code.of(const_cast<FunctionDecl &>(Coroutine));
  const CoroutineSuspendExpr &First =
      awaitIn(In.coroutine()->getInitSuspendStmt());
  const CoroutineSuspendExpr &Last =
      awaitIn(In.coroutine()->getFinalSuspendStmt());
  // An initial suspension that does anything may be handing it to a scheduler.
  FunctionDecl *Start = hookIn(*First.getSuspendExpr(), "await_suspend");
  if (!neverStays(First) && !(Start && Start->hasTrivialBody()))
    return true;
  return llvm::any_of(In.Nodes, [&](const Node &N) {
    const auto *Await = dyn_cast<CoroutineSuspendExpr>(N.S);
    return Await && Await != &First && Await != &Last && mayWaitAt(*Await);
  });
}

bool Suspension::maySuspend(const FunctionDecl &Coroutine) {
  // Whatever leads to a recursion may, wherever the search has entered it.
  if (auto [Known, IsNew] = Suspends.try_emplace(&Coroutine, true); !IsNew)
    return Known->second;
  bool Found = true;
  runWithSufficientStackSpace([] {},
                              [&] { Found = findSuspension(Coroutine); });
  return Suspends[&Coroutine] = Found;
}

} // namespace must_elide
