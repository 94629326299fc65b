//===- Aggregate.h - Which initialiser goes to which member ---------------===//

#ifndef MUST_ELIDE_CLANG_PLUGIN_CODE_AGGREGATE_H
#define MUST_ELIDE_CLANG_PLUGIN_CODE_AGGREGATE_H

#include "clang/AST/Expr.h"

namespace must_elide {

struct Aggregate {
  /// \p Whole is a list in braces or in parentheses, or a lambda.
  explicit Aggregate(const clang::Expr &Whole);

  /// The member is null for a base, and for an element of an array.
  llvm::SmallVector<std::pair<const clang::FieldDecl *, const clang::Expr *>>
      Inits;
  /// What initialises each remaining element of an array.
  const clang::Expr *Filler = nullptr;
};

} // namespace must_elide

#endif // MUST_ELIDE_CLANG_PLUGIN_CODE_AGGREGATE_H
