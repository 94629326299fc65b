//===- OptionNames.h - Matching the names that options give ---------------===//

#ifndef MUST_ELIDE_CLANG_PLUGIN_DECIDING_OPTIONNAMES_H
#define MUST_ELIDE_CLANG_PLUGIN_DECIDING_OPTIONNAMES_H

#include "clang-plugin/Options.h"
#include "clang-plugin/deciding/NameLookup.h"
#include "llvm/ADT/MapVector.h"

namespace must_elide {

/// What the options that take a NAME mean in one translation unit.
class OptionNames {
public:
  OptionNames(const Options &Opts, const clang::TranslationUnitDecl &Unit);

  /// Whether an option of this \p Kind names \p D, a class or a function.
  bool names(NameOption::KindT Kind, const clang::NamedDecl &D) const;

  /// Likewise, leaving out the options that a `library=` stands for.
  bool userNames(NameOption::KindT Kind, const clang::NamedDecl &D) const;

  /// Whether `skip` applies to the code of \p Owner. A class's name stands for
  /// its constructors and its call operators.
  bool skips(const clang::Decl &Owner) const;

  /// What `always=` and `never=` say of the coroutines that return \p Type.
  Policy policyOf(clang::QualType Type) const;

  /// The user's options that name nothing that they could apply to.
  llvm::ArrayRef<NameOption> unmatched() const { return Unmatched; }

  /// The libraries none of whose names match. Few units use all of them.
  llvm::SmallVector<llvm::StringRef> unmatchedLibraries() const;

  /// The options whose claim is known to be false, each with the reason.
  llvm::ArrayRef<std::pair<NameOption, llvm::StringRef>> refuted() const {
    return Refuted;
  }

private:
  /// An option, with the name of something that its own name leads to. Names
  /// and not declarations are compared, as the members of a template's
  /// specialisations have nothing else in common.
  struct Meaning {
    NameOption Option;
    clang::QualType Only;

    bool covers(NameOption::KindT Kind, const clang::NamedDecl &D) const;
  };

  void add(const NameOption &Option, const clang::TranslationUnitDecl &Unit);

  std::vector<Meaning> Meanings;
  std::vector<NameOption> Unmatched;
  std::vector<std::pair<NameOption, llvm::StringRef>> Refuted;
  /// Whether any name of each library matches.
  llvm::MapVector<llvm::StringRef, bool> Libraries;
};

/// Whether an option of this \p Kind can apply to \p D, which may be null.
bool canName(NameOption::KindT Kind, const clang::NamedDecl *D);

/// A name under which `skip` applies to the code of \p Owner. Empty if there is
/// none, as for a global's initialiser or a member of an unnamed class.
std::string nameToSkip(const clang::Decl &Owner);

} // namespace must_elide

#endif // MUST_ELIDE_CLANG_PLUGIN_DECIDING_OPTIONNAMES_H
