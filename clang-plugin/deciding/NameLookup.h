//===- NameLookup.h - What a qualified name in an option means ------------===//

#ifndef MUST_ELIDE_CLANG_PLUGIN_DECIDING_NAMELOOKUP_H
#define MUST_ELIDE_CLANG_PLUGIN_DECIDING_NAMELOOKUP_H

#include "clang/AST/DeclCXX.h"

namespace must_elide {

/// A declaration that a name leads to, once all aliases are seen through.
struct NamedEntity {
  /// For a template, its pattern. Null if an alias names no class.
  const clang::NamedDecl *Declaration = nullptr;
  /// If an alias on the way stands for some specialisations only, their type.
  /// It is dependent for an alias template.
  clang::QualType Only;
};

/// All that \p Name finds. It may leave out inline and unnamed namespaces, and
/// has no template arguments. Finds hidden friends too. Instantiates nothing.
llvm::SmallVector<NamedEntity, 1>
lookUpName(const clang::TranslationUnitDecl &Unit, llvm::StringRef Name);

/// The call operators of \p Named, if that is a class or an object of one.
llvm::SmallVector<NamedEntity, 1> callOperatorsOf(NamedEntity Named);

/// Whether \p D is declared only as a friend. It then hides nothing, and no
/// qualified name in the source means it.
bool isHiddenFriend(const clang::NamedDecl &D);

/// What \p Found stands for, if it is an alias or a template.
NamedEntity entityOf(const clang::NamedDecl &Found);

/// Whether \p Class is one of the specialisations that \p Only describes.
bool isSpecializationOf(const clang::CXXRecordDecl &Class,
                        clang::QualType Only);

/// The name of \p D in its scope, without template arguments.
std::string simpleName(const clang::NamedDecl &D);

/// The qualified name of \p D as an option would give it.
std::string optionName(const clang::NamedDecl &D);

} // namespace must_elide

#endif // MUST_ELIDE_CLANG_PLUGIN_DECIDING_NAMELOOKUP_H
