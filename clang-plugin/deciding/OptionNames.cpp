//===- OptionNames.cpp - Matching the names that options give -------------===//

#include "clang-plugin/deciding/OptionNames.h"
#include "clang/AST/ASTContext.h"
#include "clang/AST/DeclTemplate.h"

using namespace clang;

namespace must_elide {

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

bool hasAnyName(const NamedDecl &D, ArrayRef<std::string> Names) {
  return any_of(Names, [&](StringRef Name) { return hasName(D, Name); });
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

std::vector<std::string> findUnmatchedOptions(const Options &Opts,
                                              TranslationUnitDecl &Unit) {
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
