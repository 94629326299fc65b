//===- HiddenCode.h - Code that is no child of its statement --------------===//
//
// Code generation evaluates more than Stmt::children() lists: the bounds of
// variable-length arrays, which are parts of types, and what OpenMP keeps in
// its clauses.
//
//===----------------------------------------------------------------------===//

#ifndef MUST_ELIDE_CLANG_PLUGIN_CODE_HIDDENCODE_H
#define MUST_ELIDE_CLANG_PLUGIN_CODE_HIDDENCODE_H

#include "clang/AST/Decl.h"

namespace must_elide {

/// A statement, or a variable that no statement declares.
struct HiddenCode {
  clang::Stmt *S = nullptr;
  clang::Stmt **Holder = nullptr;
  clang::VarDecl *Variable = nullptr;
  bool IsArrayBound = false;
};

using HiddenCodeList = llvm::SmallVector<HiddenCode, 0>;

/// What is evaluated where \p Type is written.
HiddenCodeList findHiddenCode(clang::QualType Type);

/// What \p S evaluates besides its children and the variables that it declares.
HiddenCodeList findHiddenCode(clang::Stmt &S);

} // namespace must_elide

#endif // MUST_ELIDE_CLANG_PLUGIN_CODE_HIDDENCODE_H
