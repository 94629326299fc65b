//===- UnmatchedNames.h - Options whose names match nothing ---------------===//
//
// A build gives the same options to all its units, and many of those do not
// include the library that is named. So a name that matches nothing draws only
// a remark, unless the unit shows that it is likely to be wrong: it names
// another kind of thing, or something here has nearly that name.
//
//===----------------------------------------------------------------------===//

#ifndef MUST_ELIDE_CLANG_PLUGIN_DECIDING_UNMATCHEDNAMES_H
#define MUST_ELIDE_CLANG_PLUGIN_DECIDING_UNMATCHEDNAMES_H

#include "clang-plugin/Diagnoser.h"
#include "clang-plugin/deciding/OptionNames.h"

namespace must_elide {

/// Also warns of each name that matches what its option must not be used on.
/// \p PrintRemarks says whether missed remarks go to the terminal.
void reportUnmatchedNames(const OptionNames &Names,
                          const clang::TranslationUnitDecl &Unit,
                          Diagnoser &Diagnose, bool PrintRemarks);

} // namespace must_elide

#endif // MUST_ELIDE_CLANG_PLUGIN_DECIDING_UNMATCHEDNAMES_H
