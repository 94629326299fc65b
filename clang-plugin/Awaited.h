//===- Awaited.h - The awaited rule ---------------------------------------===//

#ifndef MUST_ELIDE_CLANG_PLUGIN_AWAITED_H
#define MUST_ELIDE_CLANG_PLUGIN_AWAITED_H

#include "clang-plugin/Callee.h"
#include "clang-plugin/Options.h"
#include "llvm/ADT/STLFunctionalExtras.h"
#include "llvm/ADT/StringSet.h"

namespace must_elide {

/// Records MUST_ELIDE_AWAITED on \p D.
void markAwaited(clang::Decl &D, clang::SourceRange Range);

/// Calls \p Visit with each call or construction whose result is the value of
/// \p E, through parentheses, `?:` and the like.
void forEachResult(clang::Expr &E,
                   llvm::function_ref<void(clang::Expr &)> Visit);

class AwaitedRule {
public:
  explicit AwaitedRule(const Options &Opts);

  bool isAwaitedType(clang::QualType Type);

  /// Calls \p Visit with each call that is awaited if \p Operand is.
  void forEachAwaitedCall(clang::Expr &Operand,
                          llvm::function_ref<void(clang::CallExpr &)> Visit);

  /// The options, as written, whose names nothing in \p Unit has.
  std::vector<std::string> unmatchedOptions(clang::TranslationUnitDecl &Unit);

private:
  bool hasAwaitedParameter(const clang::FunctionDecl &Function, unsigned Index);

  const Options &Opts;
  llvm::DenseMap<const clang::CXXRecordDecl *, bool> Types;
};

} // namespace must_elide

#endif // MUST_ELIDE_CLANG_PLUGIN_AWAITED_H
