//===- Awaited.cpp - The awaited rule -------------------------------------===//

#include "clang-plugin/Awaited.h"
#include "clang-plugin/Body.h"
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

/// The name of \p D in its scope, without template arguments.
static std::string simpleName(const NamedDecl &D) {
  if (const auto *Constructor = dyn_cast<CXXConstructorDecl>(&D))
    return Constructor->getParent()->getNameAsString();
  return D.getNameAsString();
}

/// Whether \p Name is a qualified name of \p D. It may leave out inline and
/// unnamed namespaces.
static bool hasName(const NamedDecl &D, StringRef Name) {
  if (!Name.consume_back(simpleName(D)))
    return false;
  for (const DeclContext *In = D.getDeclContext(); In; In = In->getParent()) {
    const auto *Scope = dyn_cast<NamedDecl>(In);
    if (!Scope)
      continue;
    StringRef Rest = Name;
    const auto *Namespace = dyn_cast<NamespaceDecl>(Scope);
    if (Rest.consume_back(simpleName(*Scope) + "::") &&
        (Rest.empty() || Rest.ends_with("::")))
      Name = Rest;
    else if (!Namespace ||
             !(Namespace->isInline() || Namespace->isAnonymousNamespace()))
      return false;
  }
  return Name.empty();
}

static bool hasAnyName(const NamedDecl &D, ArrayRef<std::string> Names) {
  return any_of(Names, [&](StringRef Name) { return hasName(D, Name); });
}

AwaitedRule::AwaitedRule(const Options &Opts) : Opts(Opts) {}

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

void forEachResult(Expr &E, llvm::function_ref<void(Expr &)> Visit) {
  if (isa<CallExpr, CXXConstructExpr>(E))
    return Visit(E);
  if (auto *Argument = dyn_cast<CXXDefaultArgExpr>(&E))
    return forEachResult(*Argument->getExpr(), Visit);
  const auto *Cast = dyn_cast<ImplicitCastExpr>(&E);
  bool IsSameObject = isa<MaterializeTemporaryExpr>(E) ||
                      (Cast && E.isGLValue() && !Cast->path_empty());
  for (Stmt *Child : E.children())
    if (Child && (IsSameObject || passesOn(E, *Child)))
      forEachResult(cast<Expr>(*Child), Visit);
}

void AwaitedRule::forEachAwaitedCall(
    Expr &Operand, llvm::function_ref<void(CallExpr &)> Visit) {
  forEachResult(Operand, [&](Expr &Result) {
    const FunctionDecl *Function = nullptr;
    ArrayRef<Expr *> Arguments;
    if (auto *Call = dyn_cast<CallExpr>(&Result)) {
      if (Call->isPRValue() && isAwaitedType(Call->getType()))
        Visit(*Call);
      Callee Target(*Call);
      Function = Target.Function;
      Arguments = Target.Arguments;
    } else {
      auto &Construct = cast<CXXConstructExpr>(Result);
      Function = Construct.getConstructor();
      Arguments = {Construct.getArgs(), Construct.getNumArgs()};
    }
    for (unsigned I = 0; Function && I != Arguments.size(); ++I)
      if (hasAwaitedParameter(*Function, I))
        forEachAwaitedCall(*Arguments[I], Visit);
  });
}

/// Whether the qualified \p Name finds a declaration in \p In that \p Fits.
static bool declares(DeclContext &In, StringRef Name,
                     bool (*Fits)(const Decl &)) {
  ASTContext &Context = In.getParentASTContext();
  auto [First, Rest] = Name.split("::");
  // Operators and constructors have no identifier to look up.
  if (First.starts_with("operator") ||
      (isa<CXXRecordDecl>(In) && First == cast<CXXRecordDecl>(In).getName()))
    return true;
  for (NamedDecl *Found : In.lookup(&Context.Idents.get(First))) {
    if (auto *Template = dyn_cast<TemplateDecl>(Found))
      Found = Template->getTemplatedDecl();
    auto *Scope = dyn_cast_if_present<DeclContext>(Found);
    if (Scope && (Rest.empty() ? Fits(*Found) : declares(*Scope, Rest, Fits)))
      return true;
  }
  auto *Namespace = dyn_cast<NamespaceDecl>(&In);
  auto *Unit = dyn_cast<TranslationUnitDecl>(&In);
  NamespaceDecl *Unnamed = Namespace ? Namespace->getAnonymousNamespace()
                           : Unit    ? Unit->getAnonymousNamespace()
                                     : nullptr;
  return Unnamed && declares(*Unnamed, Name, Fits);
}

std::vector<std::string>
AwaitedRule::unmatchedOptions(TranslationUnitDecl &Unit) {
  std::vector<std::string> Unmatched;
  for (const std::string &Name : Opts.AwaitedTypes)
    if (!declares(Unit, Name,
                  [](const Decl &D) { return isa<CXXRecordDecl>(D); }))
      Unmatched.push_back("awaited=" + Name);
  for (const std::string &Name : Opts.AwaitedArguments)
    if (!declares(Unit, Name, [](const Decl &D) {
          return isa<FunctionDecl, CXXRecordDecl>(D);
        }))
      Unmatched.push_back("awaited-arguments=" + Name);
  return Unmatched;
}

} // namespace must_elide
