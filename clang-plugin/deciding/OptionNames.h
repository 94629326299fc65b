//===- OptionNames.h - Matching the names that options give ---------------===//

#ifndef MUST_ELIDE_CLANG_PLUGIN_DECIDING_OPTIONNAMES_H
#define MUST_ELIDE_CLANG_PLUGIN_DECIDING_OPTIONNAMES_H

#include "clang-plugin/Options.h"
#include "clang/AST/Decl.h"

namespace must_elide {

/// Whether one of \p Names is a qualified name of \p D.
bool hasAnyName(const clang::NamedDecl &D, llvm::ArrayRef<std::string> Names);

/// The options, as written, whose names nothing in \p Unit has.
std::vector<std::string> findUnmatchedOptions(const Options &Opts,
                                              clang::TranslationUnitDecl &Unit);

} // namespace must_elide

#endif // MUST_ELIDE_CLANG_PLUGIN_DECIDING_OPTIONNAMES_H
