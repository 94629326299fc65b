//===- FlowLibrary.cpp - Judging a call by its signature ------------------===//

#include "clang-plugin/escapes/Flow.h"
#include "clang/AST/ASTContext.h"
#include "clang/AST/DeclTemplate.h"

using namespace clang;

namespace must_elide {

bool isInStandardLibrary(const Decl &D) {
  for (const DeclContext *In = D.getDeclContext(); In; In = In->getParent()) {
    const auto *Namespace = dyn_cast<NamespaceDecl>(In);
    if (In->isStdNamespace() ||
        (Namespace && Namespace->getName() == "__gnu_cxx"))
      return true;
  }
  return false;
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

} // namespace must_elide
