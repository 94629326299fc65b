//===- PlainData.h - Expressions that hold no code ------------------------===//

#ifndef MUST_ELIDE_CLANG_PLUGIN_CODE_PLAINDATA_H
#define MUST_ELIDE_CLANG_PLUGIN_CODE_PLAINDATA_H

#include "clang/AST/Expr.h"

namespace must_elide {

/// Whether \p E is null, or is made of literals and named numbers by built-in
/// operators, casts and braces. It then calls nothing, and refers to no
/// function or object. Any kind of expression that is not known to be so is
/// not.
bool isPlainData(const clang::Expr *E);

} // namespace must_elide

#endif // MUST_ELIDE_CLANG_PLUGIN_CODE_PLAINDATA_H
