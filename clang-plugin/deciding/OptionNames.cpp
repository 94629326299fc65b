//===- OptionNames.cpp - Matching the names that options give -------------===//

#include "clang-plugin/deciding/OptionNames.h"
#include "clang/AST/DeclTemplate.h"

using namespace clang;

namespace must_elide {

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

/// Whether \p D is, or is a member of, a specialisation that \p Only describes.
static bool isWithinSpecialization(const NamedDecl &D, QualType Only) {
  for (const auto *In = cast<DeclContext>(&D); In; In = In->getParent())
    if (const auto *Class = dyn_cast<CXXRecordDecl>(In);
        Class && isSpecializationOf(*Class, Only))
      return true;
  return false;
}

bool canName(NameOption::KindT Kind, const NamedDecl *D) {
  return isa_and_present<CXXRecordDecl>(D) ||
         (NameOption::takesFunctions(Kind) &&
          (isa_and_present<FunctionDecl>(D) || !callOperatorsOf(D).empty()));
}

OptionNames::OptionNames(const Options &Opts, const TranslationUnitDecl &Unit) {
  for (const NameOption &Option : Opts.Names) {
    // No lookup finds a hidden friend, or a member that only some
    // specialisations have.
    Meanings.push_back({Option, {}});
    bool IsMatched = false;
    for (auto [D, Only] : lookUpName(Unit, Option.Name)) {
      if (!canName(Option.Kind, D))
        continue;
      IsMatched = true;
      if (!hasName(*D, Option.Name))
        Meanings.push_back({{Option.Kind, optionName(*D)}, Only});
      for (auto [Operator, Of] : callOperatorsOf(D))
        Meanings.push_back({{Option.Kind, optionName(*Operator)}, Of});
    }
    if (!IsMatched)
      Unmatched.push_back(Option);
  }
}

bool OptionNames::names(NameOption::KindT Kind, const NamedDecl &D) const {
  return llvm::any_of(Meanings, [&](const Meaning &M) {
    return M.Option.Kind == Kind && hasName(D, M.Option.Name) &&
           (M.Only.isNull() || isWithinSpecialization(D, M.Only));
  });
}

bool OptionNames::skips(const Decl &Owner) const {
  for (const Decl *D = &Owner;; D = cast<Decl>(D->getDeclContext())) {
    const auto *Method = dyn_cast<CXXMethodDecl>(D);
    if (const auto *Function = dyn_cast<FunctionDecl>(D);
        Function && names(NameOption::Skip, *Function))
      return true;
    if (isa<CXXConstructorDecl>(D) ||
        (Method && Method->getOverloadedOperator() == OO_Call))
      if (names(NameOption::Skip, *Method->getParent()))
        return true;
    // A lambda or a block is a part of the function that it stands in.
    if (Method && Method->getParent()->isLambda())
      D = Method->getParent();
    else if (!isa<BlockDecl, CapturedDecl>(D))
      return false;
  }
}

/// Empty unless \p D, and each class around it, has a name.
static std::string writableName(const NamedDecl &D) {
  for (const Decl *In = &D; In;
       In = cast_if_present<Decl>(In->getDeclContext()))
    if (const auto *Class = dyn_cast<RecordDecl>(In);
        Class && !Class->getIdentifier())
      return "";
  return optionName(D);
}

/// The variable outside all functions whose type \p Closure is, if there is
/// one.
static const VarDecl *objectOf(const CXXRecordDecl &Closure) {
  const DeclContext &Scope = *Closure.getDeclContext();
  if (Scope.isFunctionOrMethod())
    return nullptr;
  for (const Decl *D : Scope.decls())
    if (const auto *Object = dyn_cast<VarDecl>(D);
        Object && !isa<VarTemplateSpecializationDecl>(Object) &&
        Object->getType()->getAsCXXRecordDecl() == &Closure)
      return Object;
  return nullptr;
}

std::string nameToSkip(const Decl &Owner) {
  const auto *Method = dyn_cast<CXXMethodDecl>(&Owner);
  if (Method && Method->getParent()->isLambda()) {
    const CXXRecordDecl &Closure = *Method->getParent();
    const VarDecl *Object = objectOf(Closure);
    return Object ? writableName(*Object)
                  : nameToSkip(*cast<Decl>(Closure.getDeclContext()));
  }
  if (isa<BlockDecl, CapturedDecl>(Owner))
    return nameToSkip(*cast<Decl>(Owner.getDeclContext()));
  // A class's name also spares the shell the parentheses of `operator()`.
  if (isa<CXXConstructorDecl>(Owner) ||
      (Method && Method->getOverloadedOperator() == OO_Call))
    return writableName(*Method->getParent());
  const auto *Function = dyn_cast<FunctionDecl>(&Owner);
  return Function ? writableName(*Function) : "";
}

Policy OptionNames::policyOf(QualType Type) const {
  const CXXRecordDecl *Class = Type->getAsCXXRecordDecl();
  if (Class && names(NameOption::Never, *Class))
    return Policy::Never;
  return Class && names(NameOption::Always, *Class) ? Policy::Always
                                                    : Policy::May;
}

} // namespace must_elide
