//===- FlowCalls.cpp - Following an owner through a call ------------------===//

#include "clang-plugin/Callee.h"
#include "clang-plugin/Flow.h"
#include "clang/AST/ASTContext.h"
#include "clang/AST/ASTLambda.h"
#include "clang/AST/ExprCXX.h"
#include "clang/AST/StmtCXX.h"
#include "clang/Basic/SourceManager.h"

using namespace clang;

namespace must_elide {

/// A chain of calls deeper than this counts as one that cannot be seen into.
static constexpr unsigned MaxDepth = 128;

static bool isInStandardLibrary(const Decl &D) {
  for (const DeclContext *In = D.getDeclContext(); In; In = In->getParent()) {
    const auto *Namespace = dyn_cast<NamespaceDecl>(In);
    if (In->isStdNamespace() ||
        (Namespace && Namespace->getName() == "__gnu_cxx"))
      return true;
  }
  return false;
}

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
    Callee Target(cast<CallExpr>(*Call.S));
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

/// The name of a library function, or of a function object in std::ranges.
static StringRef libraryName(const FunctionDecl *Function, const Expr *Object) {
  const NamedDecl *Named = Function;
  if (Function && Object && Function->getOverloadedOperator() == OO_Call) {
    const auto *Var =
        dyn_cast_if_present<VarDecl>(Object->getReferencedDeclOfCallee());
    Named = Var && isInStandardLibrary(*Var) ? Var : nullptr;
  }
  return Named && Named->getIdentifier() ? Named->getName() : "";
}

static bool movesBetweenArguments(StringRef Name) {
  static constexpr llvm::StringLiteral Words[] = {
      "swap", "exchange",  "move",  "copy",   "transform",
      "fill", "construct", "merge", "splice", "replace"};
  return any_of(Words, [&](StringRef Word) { return Name.contains(Word); });
}

/// The library may call \p Callable, as std::invoke does, with the owner.
void Flow::stepIntoCallback(const Invocation &I, const Expr &Callable) {
  SmallVector<const FunctionDecl *> Functions;
  if (const CXXRecordDecl *Class = Callable.getType()->getAsCXXRecordDecl()) {
    for (const NamedDecl *Found : Class->lookup(
             Class->getASTContext().DeclarationNames.getCXXOperatorName(
                 OO_Call))) {
      if (const auto *Template =
              dyn_cast<FunctionTemplateDecl>(Found->getUnderlyingDecl()))
        append_range(Functions, Template->specializations());
      else
        Functions.push_back(Found->getUnderlyingDecl()->getAsFunction());
    }
  } else {
    Functions.push_back(dyn_cast_if_present<FunctionDecl>(
        Callable.IgnoreImplicit()->getReferencedDeclOfCallee()));
  }

  for (const FunctionDecl *Function : Functions) {
    const FunctionDecl *Definition = definitionOf(Function);
    if (!Definition || isInStandardLibrary(*Definition) || Depth >= MaxDepth)
      continue;
    for (const ParmVarDecl *Parameter : Definition->parameters())
      if (Known.Types.canReach(Parameter->getType()))
        apply(summarize(*Definition, Parameter, Hold::Reference),
              {I.Call, Definition, Definition, &Callable, {}});
  }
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

/// Whether the callee can move from \p Given, or keep a copy of it.
bool Flow::givesOwnerAway(const Invocation &I, const Expr &Given) const {
  const CXXRecordDecl *Class = Given.getType()->getAsCXXRecordDecl();
  if (!Class || !isOwnerType(Given.getType()))
    return false;
  if (!Given.isLValue())
    return true;
  bool IsShared = !Class->hasTrivialDestructor() &&
                  !isInStandardLibrary(*Class) &&
                  (Class->hasSimpleCopyConstructor() ||
                   any_of(Class->ctors(), [](const CXXConstructorDecl *C) {
                     return C->isCopyConstructor() && !C->isDeleted();
                   }));
  return IsShared && !isView(cast<Expr>(I.Call.S)->getType());
}

void Flow::stepBySignature(const Invocation &I, Node &Argument, Hold How) {
  auto &Call = cast<Expr>(*I.Call.S);
  auto &Given = cast<Expr>(*Argument.S);
  SourceLocation Loc = Call.getExprLoc();
  bool IsArgument = is_contained(I.Arguments, &Given);
  bool IsGivenAway = How == Hold::Owner || givesOwnerAway(I, Given);

  StringRef Name = libraryName(I.Function, I.Object);
  if (!I.Function || !isInStandardLibrary(*I.Function) ||
      (I.Function->getOverloadedOperator() == OO_Call && Name.empty())) {
    Result.IsLost = true;
  } else if (!isa<CXXConstructExpr>(Call)) {
    if (Name == "detach" && !IsArgument)
      detach(I.Call);
    // A container takes what its mutating members are given.
    const auto *Method = dyn_cast<CXXMethodDecl>(I.Function);
    if (I.Object && IsArgument && !Method->isConst()) {
      QualType Container = I.Object->getType()->isPointerType()
                               ? I.Object->getType()->getPointeeType()
                               : I.Object->getType();
      const CXXRecordDecl *Class = Given.getType()->getAsCXXRecordDecl();
      bool IsElements = Known.Types.canOwn(Given.getType()) ||
                        (Class && Class->getIdentifier() &&
                         Class->getName() == "move_iterator");
      if (IsGivenAway || (IsElements && Known.Types.canOwn(Container)))
        moveInto(*I.Object, Loc);
    }
    for (const Expr *Other : I.Arguments) {
      if (Other == &Given)
        continue;
      stepIntoCallback(I, *Other);
      if (movesBetweenArguments(Name) &&
          Known.Types.canReach(Other->getType()) &&
          (Other->isLValue() ? !Other->getType().isConstQualified()
                             : isView(Other->getType())))
        moveInto(*Other, Loc);
    }
  }

  QualType Type = Call.getType();
  bool IsSame =
      I.Function &&
      I.Function->getASTContext().hasSameUnqualifiedType(Type, Given.getType());
  if (Call.isGLValue()) {
    if (IsSame || Known.Types.canReach(Type))
      follow(I.Call, IsSame ? How : Hold::Reference);
  } else if (Known.Types.canOwn(Type) || Name == "release" ||
             (IsGivenAway && Name == "async") ||
             (IsGivenAway && IsArgument &&
              (isa<CXXConstructExpr>(Call) ? holdsPointer(Type)
                                           : containsHandle(Type)))) {
    transfer(I.Call);
  } else if (Known.Types.canReach(Type)) {
    follow(I.Call, Hold::Reference);
  }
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
    } else if (Target && Target->isInitCapture() && Target->getInit() &&
               !Target->getType()->isReferenceType() && I.Object) {
      moveInto(*I.Object, Loc);
    } else if (Target || IsLambda) {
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
