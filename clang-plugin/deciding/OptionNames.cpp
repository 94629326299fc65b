//===- OptionNames.cpp - Matching the names that options give -------------===//

#include "clang-plugin/deciding/OptionNames.h"
#include "clang-plugin/Libraries.h"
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
          (isa_and_present<FunctionDecl>(D) ||
           !callOperatorsOf({D, {}}).empty()));
}

/// Whether the name of \p D stands for call operators. That of a class stands
/// for its constructors, unless it has no member in which they could keep a
/// task, as is so for the class of a function object.
static bool standsForCalls(NameOption::KindT Kind, const NamedDecl &D) {
  const auto *Class = dyn_cast<CXXRecordDecl>(&D);
  return !Class ||
         (Kind == NameOption::AwaitedArguments && Class->hasDefinition() &&
          Class->isEmpty() && !Class->hasAnyDependentBases());
}

void OptionNames::add(const NameOption &Option,
                      const TranslationUnitDecl &Unit) {
  auto Naming = [&](const NamedDecl &D) {
    return NameOption{Option.Kind, optionName(D), Option.Library};
  };
  // No lookup finds a friend or a member that only some specialisations have.
  Meanings.push_back({Option, {}});

  StringRef WhyFalse = whyClaimIsFalse(Option);
  bool IsMatched = false, IsFriend = false, IsOfOtherKind = false;
  for (NamedEntity Found : lookUpName(Unit, Option.Name)) {
    const NamedDecl *D = Found.Declaration;
    if (!canName(Option.Kind, D)) {
      IsOfOtherKind = true;
      continue;
    }
    (isHiddenFriend(*D) ? IsFriend : IsMatched) = true;
    if (!hasName(*D, Option.Name))
      Meanings.push_back({Naming(*D), Found.Only});
    if (standsForCalls(Option.Kind, *D))
      for (auto [Operator, Of] : callOperatorsOf(Found))
        Meanings.push_back({Naming(*Operator), Of});
    if (WhyFalse.empty())
      WhyFalse = whyClaimIsFalse(Naming(*D));
  }
  if (!WhyFalse.empty())
    Refuted.emplace_back(Option, WhyFalse);

  // A friend does not make up for the thing that the source means by the name.
  IsMatched |= IsFriend && !IsOfOtherKind;
  if (!Option.Library.empty())
    Libraries[Option.Library] |= IsMatched;
  else if (!IsMatched)
    Unmatched.push_back(Option);
}

OptionNames::OptionNames(const Options &Opts, const TranslationUnitDecl &Unit) {
  for (const NameOption &Option : Opts.Names)
    add(Option, Unit);
}

bool OptionNames::Meaning::covers(NameOption::KindT Kind,
                                  const NamedDecl &D) const {
  return Option.Kind == Kind && hasName(D, Option.Name) &&
         (Only.isNull() || isWithinSpecialization(D, Only));
}

bool OptionNames::names(NameOption::KindT Kind, const NamedDecl &D) const {
  return llvm::any_of(Meanings,
                      [&](const Meaning &M) { return M.covers(Kind, D); });
}

bool OptionNames::userNames(NameOption::KindT Kind, const NamedDecl &D) const {
  return llvm::any_of(Meanings, [&](const Meaning &M) {
    return M.Option.Library.empty() && M.covers(Kind, D);
  });
}

SmallVector<StringRef> OptionNames::unmatchedLibraries() const {
  SmallVector<StringRef> Names;
  for (auto [Name, IsMatched] : Libraries)
    if (!IsMatched)
      Names.push_back(Name);
  return Names;
}

/// The class whose name stands for \p D under `skip`, if \p D is a constructor
/// or a call operator.
static const CXXRecordDecl *classToSkip(const Decl &D) {
  const auto *Method = dyn_cast<CXXMethodDecl>(&D);
  return Method && (isa<CXXConstructorDecl>(Method) ||
                    Method->getOverloadedOperator() == OO_Call)
             ? Method->getParent()
             : nullptr;
}

bool OptionNames::skips(const Decl &Owner) const {
  for (const Decl *D = &Owner;; D = cast<Decl>(D->getDeclContext())) {
    const auto *Function = dyn_cast<FunctionDecl>(D);
    const CXXRecordDecl *Class = classToSkip(*D);
    if ((Function && names(NameOption::Skip, *Function)) ||
        (Class && names(NameOption::Skip, *Class)))
      return true;
    // A lambda or a block is a part of the function that it stands in.
    if (const auto *Method = dyn_cast<CXXMethodDecl>(D);
        Method && Method->getParent()->isLambda())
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
  if (const CXXRecordDecl *Class = classToSkip(Owner))
    return writableName(*Class);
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
