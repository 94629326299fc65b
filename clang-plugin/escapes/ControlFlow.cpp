//===- ControlFlow.cpp - Whether a statement is sure to run ---------------===//

#include "clang-plugin/escapes/ControlFlow.h"
#include "clang-plugin/escapes/StandardLibrary.h"

using namespace clang;

namespace must_elide {

/// Whether \p E compares `this` with an address, as an assignment does first.
static bool isSelfTest(const Expr &E) {
  const auto *Compare = dyn_cast<BinaryOperator>(E.IgnoreParenImpCasts());
  return Compare && Compare->isEqualityOp() &&
         (isa<CXXThisExpr>(Compare->getLHS()->IgnoreParenImpCasts()) ||
          isa<CXXThisExpr>(Compare->getRHS()->IgnoreParenImpCasts()));
}

/// Whether \p S only asks if the handle that \p T follows is null.
static bool isNullTest(const Trace &T, const Stmt &S) {
  auto AreNullTests = [&](auto &&Operands) {
    return all_of(Operands,
                  [&](const Stmt *E) { return E && isNullTest(T, *E); });
  };
  const auto *E = dyn_cast<Expr>(&S);
  if (!E || isSelfTest(*E))
    return E;
  if (const auto *Call = dyn_cast<CallExpr>(E)) {
    const FunctionDecl *Callee = Call->getDirectCallee();
    const auto *Member = dyn_cast<CXXMemberCallExpr>(Call);
    return Callee && isInStandardLibrary(*Callee) &&
           (Callee->isOverloadedOperator() || isa<CXXConversionDecl>(Callee)) &&
           AreNullTests(Call->arguments()) &&
           (!Member || isNullTest(T, *Member->getImplicitObjectArgument()));
  }
  if (isa<DeclRefExpr, MemberExpr>(E)) {
    const Node *N = T.In.nodeOf(E);
    return N && T.hasFollowed(*N);
  }
  return AreNullTests(S.children());
}

/// Whether \p Parent may leave its child \p S out.
static bool maySkip(const Trace &T, const Stmt &Parent, const Stmt &S) {
  if (const auto *If = dyn_cast<IfStmt>(&Parent))
    return (&S == If->getThen() || &S == If->getElse()) && !If->isConstexpr() &&
           !(If->getCond() && isNullTest(T, *If->getCond()));
  if (const auto *Choice = dyn_cast<AbstractConditionalOperator>(&Parent))
    return &S != Choice->getCond() && !isNullTest(T, *Choice->getCond());
  if (const auto *Binary = dyn_cast<BinaryOperator>(&Parent))
    return Binary->isLogicalOp() && &S == Binary->getRHS() &&
           !isNullTest(T, *Binary->getLHS());
  if (const auto *Await = dyn_cast<CoroutineSuspendExpr>(&Parent))
    return &S == Await->getSuspendExpr() || &S == Await->getResumeExpr();
  if (const auto *Range = dyn_cast<CXXForRangeStmt>(&Parent))
    return &S != Range->getBeginStmt() && &S != Range->getRangeStmt();
  return isa<ForStmt, WhileStmt, SwitchStmt, CXXCatchStmt, CoroutineBodyStmt>(
      Parent);
}

using Ancestry = llvm::SmallPtrSet<const Node *, 16>;

static Ancestry ancestryOf(const Node *N) {
  Ancestry Found;
  for (; N; N = N->Parent)
    Found.insert(N);
  return Found;
}

/// Whether control may go from \p N to beyond the node that has \p Goal.
static bool mayLeave(const Trace &T, const Node &N, const Ancestry &Goal) {
  if (const auto *Call = dyn_cast<CallExpr>(N.S)) {
    const FunctionDecl *Callee = Call->getDirectCallee();
    auto CannotThrow = [](const FunctionDecl *F) {
      const auto *Type = F ? F->getType()->getAs<FunctionProtoType>() : nullptr;
      return Type && !isUnresolvedExceptionSpec(Type->getExceptionSpecType()) &&
             Type->isNothrow();
    };
    return !CannotThrow(T.In.function()) && !CannotThrow(Callee) &&
           !(Callee && (isInStandardLibrary(*Callee) || isInCLibrary(*Callee)));
  }
  if (!isa<ReturnStmt, CoreturnStmt, BreakStmt, ContinueStmt, GotoStmt,
           IndirectGotoStmt, CXXThrowExpr, CoroutineSuspendExpr>(N.S))
    return false;
  for (const Node *Outer = N.Parent; Outer && !Goal.contains(Outer);
       Outer = Outer->Parent) {
    if (isa<BreakStmt, ContinueStmt>(N.S) &&
        isa<ForStmt, CXXForRangeStmt, WhileStmt, DoStmt>(Outer->S))
      return false;
    // As in `if (!handle) return;`.
    const auto *If = dyn_cast<IfStmt>(Outer->S);
    if (If && If->getCond() && isNullTest(T, *If->getCond()) &&
        (Outer == N.Parent ||
         (Outer == N.Parent->Parent && isa<CompoundStmt>(N.Parent->S))))
      return false;
  }
  return true;
}

/// Null stands for the start of the function.
static const Node *startOf(const Trace &T) {
  const auto *Var = dyn_cast_if_present<VarDecl>(T.From.Variable);
  return Var && T.In.declares(*Var) ? T.In.nodeOf(Var->getInit())
                                    : T.From.Start;
}

/// Whether \p N is one of the nodes below \p Outer.
static bool isBelow(const Node &N, const Node *Outer) {
  const Node *Up = &N;
  while (Outer && Up && Up->Index > Outer->Index)
    Up = Up->Parent;
  return Up == Outer;
}

bool isJustDestroyed(const Expr &Handle, const Node &At) {
  const Node &Statement = fullExpressionOf(At);
  const auto *Around =
      Statement.Parent ? dyn_cast<CompoundStmt>(Statement.Parent->S) : nullptr;
  if (!Around || Around->body_front() == Statement.S)
    return false;
  const auto *Before = dyn_cast<CXXMemberCallExpr>(
      *std::prev(llvm::find(Around->body(), Statement.S)));
  return Before && Before->getMethodDecl() &&
         roleOf(*Before->getMethodDecl(), nullptr) == CallRole::Destroy &&
         Expr::isSameComparisonOperand(
             Before->getImplicitObjectArgument()->IgnoreImpCasts(),
             Handle.IgnoreImpCasts());
}

bool isSurelyReached(const Trace &T, const Node &N) {
  const Node *Start = startOf(T);
  Ancestry Common = ancestryOf(Start), Goal = ancestryOf(&N);
  for (const Node *Up = &N; Up->Parent && !Common.contains(Up); Up = Up->Parent)
    if (maySkip(T, *Up->Parent->S, *Up->S))
      return false;
  for (unsigned I = Start ? Start->Index + 1 : 0; I < N.Index; ++I) {
    const Node &Between = T.In.Nodes[I];
    if (!Goal.contains(&Between) && mayLeave(T, Between, Goal) &&
        !isBelow(Between, Start))
      return false;
  }
  return true;
}

} // namespace must_elide
