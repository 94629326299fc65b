//===- UnmatchedNames.cpp - Options whose names match nothing -------------===//

#include "clang-plugin/deciding/UnmatchedNames.h"
#include "clang/AST/DeclTemplate.h"

using namespace clang;

namespace must_elide {

/// Whether one slip of the fingers, apart from case, turns \p A into \p B. Two
/// would also turn `when_all` into `when_any`, which must not be suggested.
static bool isOneSlipFrom(StringRef A, StringRef B) {
  constexpr size_t ShortestToCompare = 4;
  if (A.equals_insensitive(B))
    return true;
  if (std::max(A.size(), B.size()) < ShortestToCompare)
    return false;
  if (A.edit_distance_insensitive(B, /*AllowReplacements=*/true,
                                  /*MaxEditDistance=*/1) <= 1)
    return true;
  if (A.size() != B.size())
    return false;
  std::string Swapped = A.str();
  size_t First = std::mismatch(A.begin(), A.end(), B.begin()).first - A.begin();
  std::swap(Swapped[First], Swapped[First + 1]);
  return B == Swapped;
}

/// Whether leaving out some of \p Whole gives \p Part.
static bool isSubsequence(ArrayRef<StringRef> Part, ArrayRef<StringRef> Whole) {
  for (StringRef Next : Whole)
    if (!Part.empty() && Part.front() == Next)
      Part = Part.drop_front();
  return Part.empty();
}

/// Whether \p Written is \p Declared with one slip, or with scopes left out or
/// added. A name in an unrelated namespace is not close.
static bool isCloseTo(ArrayRef<StringRef> Written, StringRef Declared) {
  SmallVector<StringRef> Parts;
  Declared.split(Parts, "::");
  if (Written.size() == Parts.size()) {
    auto Different = make_filter_range(zip(Written, Parts), [](auto Pair) {
      return std::get<0>(Pair) != std::get<1>(Pair);
    });
    return hasSingleElement(Different) &&
           std::apply(isOneSlipFrom, *Different.begin());
  }
  return Written.back() == Parts.back() &&
         (isSubsequence(Written, Parts) ||
          (Parts.size() > 1 && isSubsequence(Parts, Written)));
}

namespace {
/// Looks through a unit for what an option was meant to name.
class CloseNameSearch {
public:
  CloseNameSearch(const NameOption &Option, const OptionNames &Names)
      : Kind(Option.Kind), Names(Names) {
    StringRef(Option.Name).split(Written, "::");
  }

  /// The first close declaration in \p Scope, if there is one.
  const NamedDecl *findIn(const DeclContext &Scope) const;

private:
  bool isCandidate(const NamedDecl &D) const;

  NameOption::KindT Kind;
  const OptionNames &Names;
  SmallVector<StringRef> Written;
};
} // namespace

/// What another option already names was not overlooked.
bool CloseNameSearch::isCandidate(const NamedDecl &D) const {
  if (!D.getIdentifier() || D.isImplicit() ||
      !isOneSlipFrom(Written.back(), D.getName()))
    return false;
  const NamedDecl *Entity = entityOf(D).Declaration;
  return canName(Kind, Entity) && !Names.names(Kind, *Entity) &&
         isCloseTo(Written, optionName(D));
}

const NamedDecl *CloseNameSearch::findIn(const DeclContext &Scope) const {
  for (const Decl *D : Scope.decls()) {
    if (const auto *Named = dyn_cast<NamedDecl>(D);
        Named && isCandidate(*Named))
      return Named;
    if (const auto *Template = dyn_cast<ClassTemplateDecl>(D))
      D = Template->getTemplatedDecl();
    if (!isa<NamespaceDecl, LinkageSpecDecl, ExportDecl, CXXRecordDecl>(D))
      continue;
    // The standard library's own names mean nothing to its user.
    if (const auto *Named = dyn_cast<NamedDecl>(D);
        Named && Named->getIdentifier() && Named->getName().starts_with("_") &&
        !cast<DeclContext>(D)->isInlineNamespace())
      continue;
    if (const NamedDecl *Found = findIn(*cast<DeclContext>(D)))
      return Found;
  }
  return nullptr;
}

static void warnIfLikelyWrong(const NameOption &Option,
                              const OptionNames &Names,
                              const TranslationUnitDecl &Unit,
                              Diagnoser &Diagnose) {
  std::string Subject = "the name in '" + Option.str() + "' ";
  if (SmallVector<NamedEntity, 1> Found = lookUpName(Unit, Option.Name);
      !Found.empty()) {
    // Hidden friends come before what a using-directive leads to.
    const NamedDecl *D = Found.back().Declaration;
    Diagnose.optionWarning(
        Subject + "has no effect, as it is not known to be that of a class" +
            (NameOption::takesFunctions(Option.Kind) ? " or a function" : "") +
            (D ? "" : "; name the class that the alias stands for"),
        D);
  } else if (const NamedDecl *Close =
                 CloseNameSearch(Option, Names).findIn(Unit)) {
    Diagnose.optionWarning(Subject + "matches nothing; did you mean '" +
                               optionName(*Close) + "'?",
                           Close);
  }
}

void reportUnmatchedNames(const OptionNames &Names,
                          const TranslationUnitDecl &Unit, Diagnoser &Diagnose,
                          bool PrintRemarks) {
  for (const NameOption &Option : Names.unmatched()) {
    warnIfLikelyWrong(Option, Names, Unit, Diagnose);
    Diagnose.unmatchedName(Option.str(), PrintRemarks);
  }
  for (StringRef Library : Names.unmatchedLibraries())
    Diagnose.unmatchedName(("library=" + Library).str(), PrintRemarks);
  for (const auto &[Option, Why] : Names.refuted())
    Diagnose.optionWarning("'" + Option.str() +
                               "' can lead to a use after free: " + Why +
                               "; remove the option",
                           nullptr);
}

} // namespace must_elide
