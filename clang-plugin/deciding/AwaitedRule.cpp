//===- AwaitedRule.cpp - The awaited rule ---------------------------------===//

#include "clang-plugin/deciding/AwaitedRule.h"
#include "clang-plugin/code/CallTarget.h"
#include "clang/AST/ASTContext.h"
#include "clang/AST/Attr.h"
#include "clang/AST/DeclTemplate.h"
#include "clang/AST/ExprCXX.h"

using namespace clang;

namespace must_elide {

// A plugin cannot add a kind of attribute. This one holds a string, follows
// templates and modules, and, unlike `annotate`, generates no code.
static constexpr llvm::StringLiteral AwaitedText = "must_elide.awaited";

bool canBeAwaited(const Decl &D) {
  const auto *Method = dyn_cast<CXXMethodDecl>(&D);
  return isa<CXXRecordDecl, ParmVarDecl>(D) ||
         (Method && Method->isInstance() &&
          !isa<CXXConstructorDecl, CXXDestructorDecl>(Method));
}

void markAwaited(Decl &D, SourceRange Range) {
  D.addAttr(SwiftAttrAttr::Create(D.getASTContext(), AwaitedText, Range));
}

static bool isMarked(const Decl &D) {
  return any_of(D.specific_attrs<SwiftAttrAttr>(), [](const SwiftAttrAttr *A) {
    return A->getAttribute() == AwaitedText;
  });
}

bool AwaitedRule::isAwaitedType(QualType Type) {
  const CXXRecordDecl *Class = Type->getAsCXXRecordDecl();
  if (!Class)
    return false;
  auto [Cached, IsNew] = Types.try_emplace(Class);
  if (IsNew)
    Cached->second =
        any_of(Class->redecls(), [](const Decl *D) { return isMarked(*D); }) ||
        Names.names(NameOption::Awaited, *Class);
  return Cached->second;
}

/// A specialisation has the marks of only one of its template's declarations.
static bool anyDeclaration(const FunctionDecl &Function,
                           llvm::function_ref<bool(const FunctionDecl *)> Is) {
  const FunctionTemplateDecl *Template = Function.getPrimaryTemplate();
  return any_of(Function.redecls(), Is) ||
         (Template && any_of(Template->getTemplatedDecl()->redecls(), Is));
}

bool AwaitedRule::hasAwaitedObject(const FunctionDecl &Function) {
  return Names.names(NameOption::AwaitedArguments, Function) ||
         anyDeclaration(Function, [](const Decl *D) { return isMarked(*D); });
}

bool AwaitedRule::hasAwaitedParameter(const FunctionDecl &Function,
                                      unsigned Index) {
  if (Names.names(NameOption::AwaitedArguments, Function) ||
      (Index == 0 && Function.hasCXXExplicitFunctionObjectParameter() &&
       hasAwaitedObject(Function)))
    return true;
  // A class's name stands for its constructors.
  if (const auto *Constructor = dyn_cast<CXXConstructorDecl>(&Function)) {
    if (Names.names(NameOption::AwaitedArguments, *Constructor->getParent()))
      return true;
    if (InheritedConstructor From = Constructor->getInheritedConstructor())
      return hasAwaitedParameter(*From.getConstructor(), Index);
  }
  auto MarksIt = [&](const FunctionDecl *D) {
    for (auto [Position, Param] : enumerate(D->parameters()))
      if (Position == Index || Param->isParameterPack())
        return isMarked(*Param) &&
               (!Param->isParameterPack() || Param == D->parameters().back());
    return false;
  };
  return anyDeclaration(Function, MarksIt);
}

/// Whether \p N is an argument to a marked parameter.
bool AwaitedRule::isAwaitedArgument(const Node &N) {
  const FunctionDecl *Function = nullptr;
  ArrayRef<Expr *> Arguments;
  if (auto *Call = dyn_cast<CallExpr>(N.Parent->S)) {
    CallTarget Target(*Call);
    Function = Target.Function;
    Arguments = Target.Arguments;
  } else if (auto *Construct = dyn_cast<CXXConstructExpr>(N.Parent->S)) {
    // Clang 19 moves a temporary into an explicit object parameter.
    if (Construct->isElidable())
      return true;
    Function = Construct->getConstructor();
    Arguments = {Construct->getArgs(), Construct->getNumArgs()};
  } else if (isa<InitListExpr, CXXParenListInitExpr>(N.Parent->S)) {
    // The name of an aggregate stands for its initialisation.
    const auto *Class =
        cast<Expr>(N.Parent->S)->getType()->getAsCXXRecordDecl();
    return Class && Names.names(NameOption::AwaitedArguments, *Class);
  }
  const auto *Found = find(Arguments, N.S);
  return Function && Found != Arguments.end() &&
         hasAwaitedParameter(*Function, Found - Arguments.begin());
}

/// The call to a marked member function whose object is \p N, if there is one.
const Node *AwaitedRule::callOnAwaitedObject(const Node &N) {
  const Node *Above = N.Parent;
  if (isa<MemberExpr>(Above->S))
    do
      Above = Above->Parent;
    while (Above && isa<ParenExpr>(Above->S));
  auto *Call = Above ? dyn_cast<CallExpr>(Above->S) : nullptr;
  if (!Call)
    return nullptr;
  CallTarget Target(*Call);
  return Target.Function && Target.Object &&
                 Target.Object->IgnoreParenBaseCasts() ==
                     cast<Expr>(N.S)->IgnoreParenBaseCasts() &&
                 hasAwaitedObject(*Target.Function)
             ? Above
             : nullptr;
}

bool AwaitedRule::leadsTo(const Node &Call,
                          llvm::function_ref<bool(const Node &)> IsOperand) {
  const auto &E = cast<Expr>(*Call.S);
  if (!E.isPRValue() || !isAwaitedType(E.getType()))
    return false;
  for (const Node *N = &Call; N && N->Parent;) {
    if (IsOperand(*N))
      return true;
    N = yieldsObjectOf(*N->Parent->S, *N->S) || isAwaitedArgument(*N)
            ? N->Parent
            : callOnAwaitedObject(*N);
  }
  return false;
}

/// Whether \p S is a call to `yield_value` that a co_yield makes. Only the
/// compiler can name a coroutine's promise variable.
static bool isYieldValueCall(const Stmt &S) {
  const auto *Call = dyn_cast<CallExpr>(&S);
  const auto *Member =
      Call ? dyn_cast<MemberExpr>(Call->getCallee()->IgnoreImplicit())
           : nullptr;
  const auto *Object =
      Member ? dyn_cast<DeclRefExpr>(Member->getBase()->IgnoreImplicit())
             : nullptr;
  auto IsNamed = [](const NamedDecl *D, StringRef Name) {
    return D->getIdentifier() && D->getName() == Name;
  };
  return Object && IsNamed(Object->getDecl(), "__promise") &&
         IsNamed(Member->getMemberDecl(), "yield_value");
}

/// Clang puts the operand of a co_await somewhere inside its awaiter.
static bool isAwaitOperand(const Node &N) {
  if (isYieldValueCall(*N.S))
    return true;
  const Node *Above = N.Parent;
  while (Above && !isa<CoroutineSuspendExpr>(Above->S) && isa<Expr>(Above->S))
    Above = Above->Parent;
  const auto *Await = Above ? dyn_cast<CoawaitExpr>(Above->S) : nullptr;
  return Await && !Await->isImplicit() &&
         Await->getOperand()->IgnoreImplicit() == N.S;
}

bool AwaitedRule::isAwaited(const Node &Call) {
  return leadsTo(Call, isAwaitOperand);
}

bool AwaitedRule::isArgument(const Node &Call) {
  return leadsTo(Call, [&](const Node &N) {
    const auto *Construct = dyn_cast<CXXConstructExpr>(N.Parent->S);
    return !(Construct && Construct->isElidable()) && isAwaitedArgument(N);
  });
}

bool AwaitedRule::isAwaitedWithResult(const Node &Call) {
  return leadsTo(Call,
                 [](const Node &N) { return isa<ReturnStmt>(N.Parent->S); });
}

} // namespace must_elide
