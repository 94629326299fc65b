//===- Flow.cpp - From an expression to what uses it ----------------------===//

#include "clang-plugin/escapes/Flow.h"
#include "clang-plugin/code/CallTarget.h"
#include "clang/AST/ExprCXX.h"
#include "clang/AST/StmtCXX.h"

using namespace clang;

namespace must_elide {

static SourceLocation locationOf(const Node &N) {
  const auto *E = dyn_cast<Expr>(N.S);
  return E ? E->getExprLoc() : N.S->getBeginLoc();
}

bool isReturnOperand(const Node &N) {
  const Node *Value = &N;
  while (Value->Parent && !Value->Initializes &&
         passesOn(*Value->Parent->S, *Value->S))
    Value = Value->Parent;
  return Value->Parent && isa<ReturnStmt>(Value->Parent->S);
}

void Flow::follow(Node &N, Hold How) {
  if (Seen.insert({&N, static_cast<unsigned>(How)}).second)
    Worklist.emplace_back(&N, How);
}

const Summary &Flow::finish() {
  while (true) {
    if (!Worklist.empty()) {
      auto [N, How] = Worklist.pop_back_val();
      step(*N, How);
    } else if (HandleTaken && !HandleDestroyed && !HandleGifts.empty()) {
      // Nobody here destroys the coroutine, so who gets the handle owns it.
      auto [Argument, Call] = HandleGifts.pop_back_val();
      stepIntoCall(*Argument, *Call, Hold::Owner);
    } else {
      break;
    }
  }
  return Result;
}

void Flow::escape(SourceLocation Loc, const Twine &Note) {
  Transferred = true;
  if (!Result.Escapes)
    Result.Escapes = {Loc, Note.str()};
}

void Flow::followUses(const void *Entity, Hold How) {
  for (Node *Use : In.uses(Entity))
    follow(*Use, How);
}

/// Follows \p Var, which was given a value that holds the frame as \p How says.
void Flow::followVariable(const VarDecl &Var, Hold How) {
  QualType Type = Var.getType().getNonReferenceType();
  if (How == Hold::Owner && isBareHandle(Type)) {
    noteHandleTaken();
    How = Hold::HandleCopy;
  } else if (How == Hold::Owner && !Type->isPointerType()) {
    How = Hold::Reference;
    stepIntoDestructor(Var);
  }
  followUses(&Var, How);
}

/// \p Target is assigned something that leads to the owner.
void Flow::followAlias(const Expr &Target, Hold How) {
  if (const auto *Var =
          dyn_cast_if_present<VarDecl>(Target.getReferencedDeclOfCallee());
      Var && How == Hold::Reference && In.declares(*Var))
    followUses(Var, How);
}

/// The value of \p Into has become the owner.
void Flow::transfer(Node &Into) {
  Transferred = true;
  Known.Types.add(cast<Expr>(Into.S)->getType());
  follow(Into, Hold::Owner);
}

/// \p Call leaves the owner with something that runs on by itself. That is safe
/// if the block goes on to wait for it, which any later call might.
void Flow::detach(const Node &Call) {
  const Node *Statement = &Call;
  while (Statement->Parent && isa<Expr>(Statement->Parent->S))
    Statement = Statement->Parent;
  auto IsPartOfIt = [&](const Node *N) {
    while (N && N != Statement)
      N = N->Parent;
    return N != nullptr;
  };
  for (const Node &Later : llvm::drop_begin(In.Nodes, Call.Index))
    if (isa<CallExpr>(Later.S) && !IsPartOfIt(&Later) &&
        (!Origin || Later.In->isWithin(Origin->In)))
      return;

  if (Origin)
    escape(locationOf(Call), "the object is left here with a coroutine or a "
                             "thread that the block does not wait for");
  else
    Result.IsDetached = true;
}

void Flow::noteHandleTaken() {
  if (std::exchange(HandleTaken, true))
    return;
  // Copies that were only followed to the result now count everywhere.
  for (auto [N, How] : Seen)
    if (static_cast<Hold>(How) == Hold::HandleCopy)
      Worklist.emplace_back(N, Hold::HandleCopy);
  sort(Worklist, [](const auto &A, const auto &B) {
    return std::tie(A.first->Index, A.second) >
           std::tie(B.first->Index, B.second);
  });
  for (Node *Read : HandleReads)
    follow(*Read, Hold::HandleCopy);
}

void Flow::initialize(const VarDecl &Var, Hold How, const Node &Init) {
  if (Var.hasGlobalStorage() && moves(How))
    return moveIntoVariable(&Var, locationOf(Init));
  followVariable(Var, How);
}

void Flow::returnFrom(const Node &N, Hold How) {
  if (How == Hold::Reference)
    Result.ReturnsReference = true;
  else if (In.coroutine() || !In.function())
    escape(locationOf(N), "the object is returned here");
  else
    Result.ReturnsOwner = true;
}

/// A copy of a handle owns nothing, unless the function also clears the
/// original, as a hand-written move does.
void Flow::stepHandle(Node &N) {
  Node *Parent = N.Parent;
  if (Parent && passesOn(*Parent->S, *N.S))
    return follow(*Parent, Hold::Handle);

  bool IsAssigned = false;
  if (auto *Call = Parent ? dyn_cast<CallExpr>(Parent->S) : nullptr) {
    CallTarget Target(*Call);
    const FunctionDecl *Function = Target.Function;
    StringRef Name =
        Function && Function->getIdentifier() ? Function->getName() : "";
    if (Name == "move" || Name == "forward")
      return follow(*Parent, Hold::Handle);
    if (Name == "exchange" && Call->getArg(0) == N.S)
      return transfer(*Parent);
    if (Name == "swap") {
      for (Expr *Other : Target.Arguments)
        if (Other != N.S)
          moveInto(*Other, Call->getExprLoc());
      return;
    }
    IsAssigned = Target.Object == N.S && Function &&
                 Function->getOverloadedOperator() == OO_Equal;
  } else if (auto *Assign =
                 Parent ? dyn_cast<BinaryOperator>(Parent->S) : nullptr) {
    IsAssigned = Assign->isAssignmentOp() && Assign->getLHS() == N.S;
  }

  if (IsAssigned)
    noteHandleTaken();
  else if (HandleTaken || Known.OwnsNothing)
    follow(N, Hold::HandleCopy);
  else
    HandleReads.push_back(&N);
}

void Flow::step(Node &N, Hold How) {
  if (How == Hold::Handle)
    return stepHandle(N);
  if (N.Initializes)
    return initialize(*N.Initializes, How, N);
  if (N.InitializesMember && moves(How))
    return moveIntoVariable(nullptr, locationOf(N));
  Node *Parent = N.Parent;
  if (!Parent)
    return;

  if (isa<ReturnStmt>(Parent->S))
    return returnFrom(N, How);
  if (isa<Expr>(Parent->S))
    return stepIntoExpression(N, *Parent, How);
  if (Node *Outer = Parent->Parent;
      Outer && isa<StmtExpr>(Outer->S) &&
      cast<CompoundStmt>(Parent->S)->body_back() == N.S)
    follow(*Outer, How);
}

/// Whether \p List evaluates \p Element for many elements of an array.
static bool repeats(const Stmt &List, const Stmt &Element) {
  if (const auto *Braces = dyn_cast<InitListExpr>(&List))
    return Braces->getArrayFiller() == &Element;
  const auto *Parens = dyn_cast<CXXParenListInitExpr>(&List);
  return Parens && Parens->getArrayFiller() == &Element;
}

void Flow::stepIntoExpression(Node &N, Node &Parent, Hold How) {
  auto &E = cast<Expr>(*Parent.S);
  SourceLocation Loc = E.getExprLoc();
  if (passesOn(E, *N.S))
    return follow(Parent, How);

  if (auto *Temporary = dyn_cast<MaterializeTemporaryExpr>(&E)) {
    const auto *Var =
        dyn_cast_if_present<VarDecl>(Temporary->getExtendingDecl());
    if (Var && Var->hasGlobalStorage() && moves(How))
      return moveIntoVariable(Var, Loc);
    bool IsObject = How == Hold::Owner && E.getType()->isRecordType() &&
                    !isBareHandle(E.getType());
    follow(Parent, IsObject ? Hold::Reference : How);
  } else if (auto *Member = dyn_cast<MemberExpr>(&E)) {
    if (isa<CXXMethodDecl>(Member->getMemberDecl())) {
      if (Parent.Parent && isa<CallExpr>(Parent.Parent->S))
        stepIntoCall(N, *Parent.Parent, How);
    } else if (How != Hold::HandleCopy &&
               !isBareHandle(Member->getBase()->getType())) {
      if (isBareHandle(E.getType()) || E.getType()->isVoidPointerType())
        follow(Parent, Hold::Handle);
      else if (containsHandle(E.getType()) || Known.Types.canReach(E.getType()))
        follow(Parent, Hold::Reference);
    }
  } else if (isa<CallExpr, CXXConstructExpr>(E)) {
    stepIntoCall(N, Parent, How);
  } else if (auto *Suspend = dyn_cast<CoroutineSuspendExpr>(&E)) {
    if (N.S == Suspend->getCommonExpr())
      followUses(Suspend->getOpaqueValue(), How);
    else if (N.S == Suspend->getResumeExpr())
      follow(Parent, How);
    else if (N.S == Suspend->getSuspendExpr() && Origin == &N)
      escape(Loc, "await_suspend returns before the coroutine is resumed");
  } else if (isa<LambdaExpr>(E)) {
    stepIntoLambda(N, Parent, How);
  } else if (auto *Binary = dyn_cast<BinaryOperator>(&E)) {
    if (Binary->getOpcode() == BO_Assign && Binary->getRHS() == N.S &&
        moves(How))
      moveInto(*Binary->getLHS(), Loc);
    else if (Binary->getOpcode() == BO_Assign && Binary->getRHS() == N.S)
      followAlias(*Binary->getLHS(), How);
    else if ((Binary->isAdditiveOp() && E.getType()->isPointerType()) ||
             (Binary->isPtrMemOp() && Known.Types.canReach(E.getType())))
      follow(Parent, How);
  } else if (auto *Cast = dyn_cast<CastExpr>(&E)) {
    if (E.isGLValue() || E.getType()->isPointerType() ||
        Cast->getCastKind() == CK_LValueToRValue)
      follow(Parent, How);
  } else if (isa<UnaryOperator, ArraySubscriptExpr>(E)) {
    if (How != Hold::HandleCopy && Known.Types.canReach(E.getType()) &&
        !isBareHandle(cast<Expr>(N.S)->getType()))
      follow(Parent, Hold::Reference);
  } else if (isa<CXXStdInitializerListExpr, OpaqueValueExpr,
                 BinaryConditionalOperator, PseudoObjectExpr>(E)) {
    follow(Parent, How);
  } else if (How == Hold::Reference) {
    if (isa<InitListExpr, CXXParenListInitExpr>(E))
      follow(Parent, How);
  } else if (repeats(E, *N.S)) {
    escape(Loc, "the elements of this array would share one frame");
  } else if (isa<InitListExpr, CXXParenListInitExpr, CompoundLiteralExpr>(E)) {
    if (moves(How))
      transfer(Parent);
    else
      follow(Parent, How);
  } else if (auto *New = dyn_cast<CXXNewExpr>(&E); New && moves(How)) {
    if (New->getOperatorNew()->isReservedGlobalPlacementOperator()) {
      moveInto(*New->getPlacementArg(0), Loc);
      follow(Parent, Hold::Reference);
    } else if (Origin) {
      escape(Loc, "the object is moved to the heap here");
    } else {
      transfer(Parent);
    }
  } else if (isa<CXXThrowExpr>(E) && moves(How)) {
    escape(Loc, "the object is thrown here");
  }
}

} // namespace must_elide
