//===- ControlFlow.cpp - Whether a statement is sure to run ---------------===//

#include "clang-plugin/escapes/ControlFlow.h"
#include "clang-plugin/escapes/Rules.h"
#include "clang-plugin/escapes/StandardLibrary.h"

using namespace clang;

namespace must_elide {

/// Whether \p E is the handle that \p T follows, or its address().
static bool isFollowed(const Trace &T, const Expr &E) {
  const Node *N = T.In.nodeOf(E.IgnoreUnlessSpelledInSource()->IgnoreParens());
  if (const auto *Call =
          dyn_cast_if_present<CXXMemberCallExpr>(N ? N->S : nullptr);
      Call && Call->getMethodDecl() &&
      isInStandardLibrary(*Call->getMethodDecl()) &&
      isBareHandle(Call->getType()))
    return isFollowed(T, *Call->getImplicitObjectArgument());
  return N && isa<DeclRefExpr, MemberExpr>(N->S) && T.hasFollowed(*N);
}

/// Whether \p A is `this` and \p B another address, as an assignment tests
/// first; or \p A is the followed handle and \p B is null.
static bool areTakenToDiffer(const Trace &T, const Expr &A, const Expr &B) {
  const Expr *Other = B.IgnoreParenImpCasts();
  if (isa<CXXThisExpr>(A.IgnoreParenImpCasts()))
    return T.In.function() && T.In.function()->getNumParams() == 1 &&
           isa<CallExpr, UnaryOperator>(Other);
  return isFollowed(T, A) && isEmptyValue(B);
}

/// The value of \p Condition where the handle that \p T follows is not null, if
/// it depends on nothing else.
static std::optional<bool> valueOf(const Trace &T, const Expr *Condition) {
  if (!Condition)
    return std::nullopt;
  const Expr *E = Condition->IgnoreParenCasts();
  if (const auto *Literal = dyn_cast<CXXBoolLiteralExpr>(E))
    return Literal->getValue();
  if (const auto *Rewritten = dyn_cast<CXXRewrittenBinaryOperator>(E))
    return valueOf(T, Rewritten->getSemanticForm());
  if (const auto *Not = dyn_cast<UnaryOperator>(E);
      Not && Not->getOpcode() == UO_LNot) {
    std::optional<bool> Operand = valueOf(T, Not->getSubExpr());
    return Operand ? std::optional(!*Operand) : std::nullopt;
  }

  auto Compare = [&](const Expr *A, const Expr *B, bool IsEqual) {
    return areTakenToDiffer(T, *A, *B) || areTakenToDiffer(T, *B, *A)
               ? std::optional(!IsEqual)
               : std::nullopt;
  };
  if (const auto *Binary = dyn_cast<BinaryOperator>(E)) {
    if (Binary->isEqualityOp())
      return Compare(Binary->getLHS(), Binary->getRHS(),
                     Binary->getOpcode() == BO_EQ);
    std::optional<bool> Left = valueOf(T, Binary->getLHS());
    if (!Binary->isLogicalOp() || !Left)
      return std::nullopt;
    return *Left == (Binary->getOpcode() == BO_LOr)
               ? Left
               : valueOf(T, Binary->getRHS());
  }

  const auto *Call = dyn_cast<CallExpr>(E);
  if (const FunctionDecl *Callee = Call ? Call->getDirectCallee() : nullptr;
      Callee && isInStandardLibrary(*Callee)) {
    OverloadedOperatorKind Operator = Callee->getOverloadedOperator();
    if ((Operator == OO_EqualEqual || Operator == OO_ExclaimEqual) &&
        Call->getNumArgs() == 2)
      return Compare(Call->getArg(0), Call->getArg(1),
                     Operator == OO_EqualEqual);
    if (const auto *Member = dyn_cast<CXXMemberCallExpr>(Call);
        Member && isa<CXXConversionDecl>(Callee))
      E = Member->getImplicitObjectArgument();
  } else if (Call) {
    return std::nullopt;
  }
  return isFollowed(T, *E) ? std::optional(true) : std::nullopt;
}

/// Whether \p S is a branch of \p If, and \p If is sure to take it or, with
/// \p IsTaken false, sure not to.
static bool isSure(const Trace &T, const IfStmt &If, const Stmt &S,
                   bool IsTaken) {
  return (&S == If.getThen() || &S == If.getElse()) &&
         valueOf(T, If.getCond()) == ((&S == If.getThen()) == IsTaken);
}

/// Whether \p Parent may leave its child \p S out.
static bool maySkip(const Trace &T, const Stmt &Parent, const Stmt &S) {
  if (const auto *If = dyn_cast<IfStmt>(&Parent))
    return (&S == If->getThen() || &S == If->getElse()) && !If->isConstexpr() &&
           !isSure(T, *If, S, /*IsTaken=*/true);
  if (const auto *Choice = dyn_cast<AbstractConditionalOperator>(&Parent))
    return &S != Choice->getCond() &&
           valueOf(T, Choice->getCond()) != (&S == Choice->getTrueExpr());
  if (const auto *Binary = dyn_cast<BinaryOperator>(&Parent))
    return Binary->isLogicalOp() && &S == Binary->getRHS() &&
           valueOf(T, Binary->getLHS()) != (Binary->getOpcode() == BO_LAnd);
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

static bool cannotThrow(const FunctionDecl *Function) {
  const auto *Type =
      Function ? Function->getType()->getAs<FunctionProtoType>() : nullptr;
  return Type && !isUnresolvedExceptionSpec(Type->getExceptionSpecType()) &&
         Type->isNothrow();
}

static bool isInTry(const Node *N) {
  while (N && !isa<CXXTryStmt>(N->S))
    N = N->Parent;
  return N;
}

/// Whether \p N may throw by itself, other than as a `throw`. Nothing that a
/// handle does is taken to, and a search takes nothing in the library to.
static bool mayThrow(const Trace &T, const Node &N) {
  if (cannotThrow(T.In.function()) && !(T.isProof() && isInTry(&N)))
    return false;
  const Stmt &S = *N.S;
  const auto *Call = dyn_cast<CallExpr>(&S);
  if (!Call) {
    const auto *Construct = dyn_cast<CXXConstructExpr>(&S);
    return T.isProof() &&
           (Construct ? !Construct->getConstructor()->isTrivial() &&
                            !cannotThrow(Construct->getConstructor())
                      : isa<CXXDynamicCastExpr, CXXNewExpr>(S));
  }
  const FunctionDecl *Callee = Call->getDirectCallee();
  if (!Callee || !isInStandardLibrary(*Callee))
    return !cannotThrow(Callee) && !(Callee && isInCLibrary(*Callee));
  return T.isProof() && !cannotThrow(Callee) &&
         roleOf(dyn_cast<CXXRecordDecl>(Callee->getDeclContext())) !=
             ClassRole::Handle &&
         roleOf(*Callee, nullptr) != CallRole::Exchange;
}

/// Whether control may go from \p N to beyond the node whose ancestry is \p
/// Around.
static bool mayLeave(const Trace &T, const Node &N, const Ancestry &Around) {
  if (mayThrow(T, N))
    return true;
  if (!isa<ReturnStmt, CoreturnStmt, BreakStmt, ContinueStmt, GotoStmt,
           IndirectGotoStmt, CXXThrowExpr, CoroutineSuspendExpr>(N.S))
    return false;
  for (const Node *Inner = &N, *Outer = N.Parent;
       Outer && !Around.contains(Outer); Inner = Outer, Outer = Outer->Parent) {
    if (isa<BreakStmt, ContinueStmt>(N.S) &&
        isa<ForStmt, CXXForRangeStmt, WhileStmt, DoStmt>(Outer->S))
      return false;
    // As in `if (!handle) return;`.
    const auto *If = dyn_cast<IfStmt>(Outer->S);
    if (If && isSure(T, *If, *Inner->S, /*IsTaken=*/false))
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
  Ancestry Common = ancestryOf(Start), Around = ancestryOf(&N);
  for (const Node *Up = &N; Up->Parent && !Common.contains(Up); Up = Up->Parent)
    if (maySkip(T, *Up->Parent->S, *Up->S))
      return false;
  for (unsigned I = Start ? Start->Index + 1 : 0; I < N.Index; ++I) {
    const Node &Between = T.In.Nodes[I];
    if (!Around.contains(&Between) && mayLeave(T, Between, Around) &&
        !isBelow(Between, Start))
      return false;
  }
  return true;
}

} // namespace must_elide
