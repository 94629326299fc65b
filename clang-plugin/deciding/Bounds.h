//===- Bounds.h - MUST_ELIDE_FRAME ----------------------------------------===//

#ifndef MUST_ELIDE_CLANG_PLUGIN_DECIDING_BOUNDS_H
#define MUST_ELIDE_CLANG_PLUGIN_DECIDING_BOUNDS_H

#include "clang/AST/Decl.h"

namespace must_elide {

/// Records MUST_ELIDE_FRAME(\p Bytes) on \p Function.
void markBound(clang::FunctionDecl &Function, uint64_t Bytes,
               clang::SourceRange Range);

struct Bound {
  /// Zero if there is none.
  uint64_t Bytes = 0;
  clang::SourceLocation Loc;
};

/// The tightest bound on any declaration of \p Function, or of one that it
/// overrides.
Bound boundOf(const clang::FunctionDecl &Function);

/// Why callers could not rely on a bound on \p Definition, and what to do about
/// it; or empty.
llvm::StringRef whyUnbounded(const clang::FunctionDecl &Definition);

} // namespace must_elide

#endif // MUST_ELIDE_CLANG_PLUGIN_DECIDING_BOUNDS_H
