//===- AwaitedRule.cpp - The awaited rule ---------------------------------===//

#include "clang-plugin/deciding/AwaitedRule.h"
#include "clang-plugin/code/CallTarget.h"
#include "clang-plugin/deciding/OptionNames.h"
#include "clang/AST/ASTContext.h"
#include "clang/AST/Attr.h"
#include "clang/AST/DeclTemplate.h"
#include "clang/AST/ExprCXX.h"

using namespace clang;

namespace must_elide {

// A plugin cannot add a kind of attribute. This one holds a string, follows
// templates and modules, and, unlike `annotate`, generates no code.
static constexpr llvm::StringLiteral AwaitedText = "must_elide.awaited";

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
        hasAnyName(*Class, Opts.AwaitedTypes);
  return Cached->second;
}

bool AwaitedRule::hasAwaitedParameter(const FunctionDecl &Function,
                                      unsigned Index) {
  if (hasAnyName(Function, Opts.AwaitedArguments))
    return true;
  // A class's name stands for its constructors.
  if (const auto *Constructor = dyn_cast<CXXConstructorDecl>(&Function)) {
    if (hasAnyName(*Constructor->getParent(), Opts.AwaitedArguments))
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
  // A specialisation has the marks of only one of its template's declarations.
  const FunctionTemplateDecl *Template = Function.getPrimaryTemplate();
  return any_of(Function.redecls(), MarksIt) ||
         (Template && any_of(Template->getTemplatedDecl()->redecls(), MarksIt));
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
    Function = Construct->getConstructor();
    Arguments = {Construct->getArgs(), Construct->getNumArgs()};
  }
  const auto *Found = find(Arguments, N.S);
  return Function && Found != Arguments.end() &&
         hasAwaitedParameter(*Function, Found - Arguments.begin());
}

bool AwaitedRule::leadsTo(const Node &Call,
                          llvm::function_ref<bool(const Node &)> IsOperand) {
  const auto &E = cast<Expr>(*Call.S);
  if (!E.isPRValue() || !isAwaitedType(E.getType()))
    return false;
  for (const Node *N = &Call; N->Parent; N = N->Parent) {
    if (IsOperand(*N))
      return true;
    if (!yieldsObjectOf(*N->Parent->S, *N->S) && !isAwaitedArgument(*N))
      break;
  }
  return false;
}

/// Clang puts the operand of a co_await somewhere inside its awaiter.
static bool isAwaitOperand(const Node &N) {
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

bool AwaitedRule::isAwaitedWithResult(const Node &Call) {
  return leadsTo(Call,
                 [](const Node &N) { return isa<ReturnStmt>(N.Parent->S); });
}

} // namespace must_elide
