//===- Suspension.cpp - Whether a coroutine stays suspended ---------------===//

#include "clang-plugin/escapes/Suspension.h"
#include "clang-plugin/code/CallTarget.h"
#include "clang-plugin/escapes/Path.h"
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

static bool isTask(QualType Type) {
  const CXXRecordDecl *Class = classOf(Type);
  return Class &&
         (!Class->lookup(&Class->getASTContext().Idents.get("promise_type"))
               .empty() ||
          llvm::any_of(Class->bases(), [](const CXXBaseSpecifier &Base) {
            return isTask(Base.getType());
          }));
}

bool Suspension::mayWaitAt(const Body &In, const Node &N) {
  if (auto *Call = dyn_cast<CallExpr>(N.S);
      Call && Call->isPRValue() && isTask(Call->getType())) {
    CallTarget Child(*Call);
    return !Child.Definition || maySuspend(*Child.Definition);
  }
  const auto *Await = dyn_cast<CoawaitExpr>(N.S);
  if (!Await || Await == &awaitIn(In.coroutine()->getFinalSuspendStmt()) ||
      neverStays(*Await))
    return false;
  if (Await != &awaitIn(In.coroutine()->getInitSuspendStmt()))
    return !isTask(Await->getOperand()->getType());
  // One that does anything may be handing the coroutine to a scheduler.
  FunctionDecl *Start = hookIn(*Await->getSuspendExpr(), "await_suspend");
  return !Start || !Start->hasTrivialBody();
}

bool Suspension::maySuspend(const FunctionDecl &Function) {
  // Whatever leads to a recursion may, wherever the search has entered it.
  if (auto [Known, IsNew] = Suspends.try_emplace(&Function, true); !IsNew)
    return Known->second;
  const Body &In = Code.of(const_cast<FunctionDecl &>(Function));
  bool Found = true;
  runWithSufficientStackSpace([] {},
                              [&] {
                                Found =
                                    llvm::any_of(In.Nodes, [&](const Node &N) {
                                      return mayWaitAt(In, N);
                                    });
                              });
  return Suspends[&Function] = Found;
}

} // namespace must_elide
