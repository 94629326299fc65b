//===- FlowCalls.cpp - Following an owner through a call ------------------===//

#include "clang-plugin/code/CallTarget.h"
#include "clang-plugin/escapes/Flow.h"
#include "clang/AST/ASTContext.h"
#include "clang/AST/ASTLambda.h"
#include "clang/AST/ExprCXX.h"
#include "clang/AST/StmtCXX.h"
#include "clang/Basic/SourceManager.h"

using namespace clang;

namespace must_elide {

static bool isNamed(const FunctionDecl *Function, StringRef Name) {
  return Function && Function->getIdentifier() && Function->getName() == Name;
}

void Flow::stepIntoCall(Node &Argument, Node &Call, Hold How) {
  Invocation I{Call, nullptr, nullptr, nullptr, {}};
  if (auto *Construct = dyn_cast<CXXConstructExpr>(Call.S)) {
    I.Function = Construct->getConstructor();
    I.Definition = definitionOf(I.Function);
    I.Arguments = {Construct->getArgs(), Construct->getNumArgs()};
  } else {
    CallTarget Target(cast<CallExpr>(*Call.S));
    I.Function = Target.Function;
    I.Definition = Target.Definition;
    I.Object = Target.Object;
    I.Arguments = Target.Arguments;
  }

  // While await_suspend runs, the caller waits, and keeps its slots.
  if (isNamed(I.Function, "await_suspend") ||
      stepIntoSpecialMember(I, Argument, How))
    return;
  if (How == Hold::HandleCopy) {
    // Such a copy may be wrapped in a new owner. Any other function that takes
    // it is, for now, taken for a scheduler.
    if (!isa<CXXConstructExpr>(Call.S) ||
        !holdsPointer(cast<Expr>(Call.S)->getType())) {
      HandleGifts.emplace_back(&Argument, &Call);
      return;
    }
    if (!HandleTaken)
      return follow(Call, How);
    How = Hold::Owner;
  }

  const auto *Constructor = dyn_cast_if_present<CXXConstructorDecl>(I.Function);
  if (I.Definition && !isInStandardLibrary(*I.Definition) && Depth < MaxDepth &&
      !(Constructor && Constructor->isInheritingConstructor()))
    stepByBody(I, Argument, How);
  else
    stepBySignature(I, Argument, How);
}

/// Copies, moves and the members of a handle need no look at their bodies.
bool Flow::stepIntoSpecialMember(const Invocation &I, Node &Argument,
                                 Hold How) {
  const auto *Method = dyn_cast_if_present<CXXMethodDecl>(I.Function);
  if (!Method)
    return false;
  auto &Call = cast<Expr>(*I.Call.S);
  QualType Type = cast<Expr>(Argument.S)->getType();
  bool IsArgument = is_contained(I.Arguments, Argument.S);
  bool Owns = How == Hold::Reference && isOwnerType(Type);

  if (const auto *Constructor = dyn_cast<CXXConstructorDecl>(Method)) {
    if (Call.getType()->isArrayType()) {
      if (moves(How))
        escape(Call.getExprLoc(),
               "the elements of this array would share one frame");
      return true;
    }
    if (!Constructor->isCopyOrMoveConstructor())
      return false;
    if (Owns && !isReturnOperand(I.Call))
      Transferred = true;
    follow(I.Call, Owns ? Hold::Owner : How);
    return true;
  }

  if (IsArgument && I.Object &&
      (Method->isCopyAssignmentOperator() ||
       Method->isMoveAssignmentOperator())) {
    if (Owns || moves(How))
      moveInto(*I.Object, Call.getExprLoc());
    else
      followAlias(*I.Object, How);
    return true;
  }

  if (IsArgument || !isBareHandle(Type))
    return false;
  HandleDestroyed |= isNamed(Method, "destroy");
  if (isa<CXXConversionDecl>(Method) ? isBareHandle(Call.getType())
                                     : isNamed(Method, "address"))
    follow(I.Call, How);
  return true;
}

/// \p Given is a parameter or a captured variable, or null for the object.
Summary Flow::summarize(const FunctionDecl &Definition, const VarDecl *Given,
                        Hold How) {
  // A recursive call finds the empty summary, and so adds nothing. That is
  // enough for the outermost function, but the others' summaries are then
  // incomplete, and must not be kept.
  EscapeAnalysis::Knowledge::Key Key = {&Definition, Given};
  auto [Cached, IsNew] = Known.Summaries.try_emplace(Key);
  if (!IsNew) {
    Known.MetRecursion |= !Cached->second;
    return Cached->second.value_or(Summary());
  }

  Body &Inner = Code.of(const_cast<FunctionDecl &>(Definition));
  Flow Inside(Code, Known, Inner, nullptr, Depth + 1);
  if (Given) {
    QualType Type = Given->getType().getNonReferenceType();
    bool IsBare = isBareHandle(Type) || Type->isPointerType();
    Inside.followUses(Given, IsBare ? How : Hold::Reference);
  } else if (!isLambdaCallOperator(&Definition)) {
    Inside.followUses(nullptr, Hold::Reference);
  } else {
    for (const LambdaCapture &Capture :
         cast<CXXMethodDecl>(Definition).getParent()->captures())
      if (Capture.capturesVariable() &&
          Known.Types.canReach(Capture.getCapturedVar()->getType()))
        Inside.followUses(Capture.getCapturedVar(), Hold::Reference);
  }
  Summary Found = Inside.finish();
  Cached->second = Found;

  if (Depth != 0) {
    if (Known.MetRecursion)
      Known.Incomplete.push_back(Key);
    return Found;
  }
  for (const EscapeAnalysis::Knowledge::Key &Stale :
       std::exchange(Known.Incomplete, {}))
    Known.Summaries.erase(Stale);
  Known.MetRecursion = false;
  return Found;
}

static bool isClosureMember(const VarDecl *Var) {
  return Var && Var->isInitCapture() && !Var->getType()->isReferenceType();
}

void Flow::apply(const Summary &S, const Invocation &I) {
  SourceLocation Loc = cast<Expr>(I.Call.S)->getExprLoc();
  Result.IsLost |= S.IsLost;
  if (S.IsDetached)
    detach(I.Call);
  if (S.Escapes) {
    const SourceManager &Sources = In.Owner.getASTContext().getSourceManager();
    if (Sources.isInSystemHeader(S.Escapes->Loc))
      escape(Loc, "the object is passed here to '" + displayName(*I.Function) +
                      "', which keeps it");
    else
      escape(S.Escapes->Loc, S.Escapes->Note);
  }

  bool IsLambda = isLambdaCallOperator(I.Definition);
  for (const VarDecl *Target : S.MovedInto) {
    const auto *Parameter = dyn_cast_if_present<ParmVarDecl>(Target);
    if (Parameter && Parameter->getDeclContext() == I.Definition) {
      if (Parameter->getFunctionScopeIndex() < I.Arguments.size())
        moveInto(*I.Arguments[Parameter->getFunctionScopeIndex()], Loc);
    } else if ((Target || IsLambda) && !(isClosureMember(Target) && I.Object)) {
      moveIntoVariable(Target, Loc);
    } else if (I.Object) {
      moveInto(*I.Object, Loc);
    } else {
      transfer(I.Call);
    }
  }
}

void Flow::stepByBody(const Invocation &I, Node &Argument, Hold How) {
  const VarDecl *Given = nullptr;
  if (const auto *Found = find(I.Arguments, Argument.S);
      Found != I.Arguments.end()) {
    size_t Index = Found - I.Arguments.begin();
    if (Index >= I.Definition->getNumParams())
      return stepBySignature(I, Argument, How);
    Given = I.Definition->getParamDecl(Index);
  }

  Summary S = summarize(*I.Definition, Given, How);
  apply(S, I);
  QualType Type = cast<Expr>(I.Call.S)->getType();
  bool IsKeptInFrame =
      isa<CoroutineBodyStmt>(I.Definition->getBody()) && How == Hold::Owner;
  Result.IsLost |= IsKeptInFrame;
  if (IsKeptInFrame && !holdsPointer(Type))
    detach(I.Call);
  if (S.ReturnsOwner && Known.OwnsNothing && isBareHandle(Type))
    follow(I.Call, Hold::HandleCopy);
  else if (S.ReturnsOwner || (IsKeptInFrame && holdsPointer(Type)))
    transfer(I.Call);
  else if (S.ReturnsReference || (isa<CXXConstructExpr>(I.Call.S) &&
                                  isView(Type) && Known.Types.canReach(Type)))
    follow(I.Call, Hold::Reference);
}

/// An owner's destructor may pass on what it owns.
void Flow::stepIntoDestructor(const VarDecl &Var) {
  const CXXRecordDecl *Class = Var.getType()->getAsCXXRecordDecl();
  const FunctionDecl *Definition =
      Class ? definitionOf(Class->getDestructor()) : nullptr;
  if (!Definition || isInStandardLibrary(*Definition) || Depth >= MaxDepth)
    return;
  if (Summary S = summarize(*Definition, nullptr, Hold::Reference); S.Escapes)
    escape(S.Escapes->Loc, S.Escapes->Note);
}

bool Flow::isOwnerType(QualType Type) const {
  return Known.Types.canOwn(Type) || (containsHandle(Type) && !isView(Type));
}

void Flow::stepIntoLambda(Node &Capture, Node &Lambda, Hold How) {
  auto &E = cast<LambdaExpr>(*Lambda.S);
  if (How == Hold::Owner)
    transfer(Lambda);
  else if (How == Hold::Reference)
    follow(Lambda, How);
  else
    return;

  // The closure may be called where the analysis does not look.
  const FunctionDecl *Operator = definitionOf(E.getCallOperator());
  if (!Operator || Depth >= MaxDepth)
    return;
  for (auto [Captured, Init] : zip(E.captures(), E.capture_inits()))
    if (Init == Capture.S && Captured.capturesVariable())
      if (const auto *Var = dyn_cast<VarDecl>(Captured.getCapturedVar()))
        apply(summarize(*Operator, Var, Hold::Reference),
              {Lambda, Operator, Operator, &E, {}});
}

} // namespace must_elide
