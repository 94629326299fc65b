//===- AwaitedRule.h - The awaited rule -----------------------------------===//

#ifndef MUST_ELIDE_CLANG_PLUGIN_DECIDING_AWAITEDRULE_H
#define MUST_ELIDE_CLANG_PLUGIN_DECIDING_AWAITEDRULE_H

#include "clang-plugin/code/Body.h"
#include "clang-plugin/deciding/OptionNames.h"
#include "llvm/ADT/STLFunctionalExtras.h"

namespace must_elide {

/// Whether MUST_ELIDE_AWAITED has a meaning on \p D.
bool canBeAwaited(const clang::Decl &D);

/// Records MUST_ELIDE_AWAITED on \p D.
void markAwaited(clang::Decl &D, clang::SourceRange Range);

class AwaitedRule {
public:
  explicit AwaitedRule(const OptionNames &Names) : Names(Names) {}

  bool isAwaitedType(clang::QualType Type);

  /// Whether the rule applies to \p Call.
  bool isAwaited(const Node &Call);

  /// Whether the result of \p Call is the argument for a marked parameter.
  bool isArgument(const Node &Call);

  /// Whether the rule would apply, were the result of the function around
  /// \p Call awaited.
  bool isAwaitedWithResult(const Node &Call);

private:
  bool hasAwaitedParameter(const clang::FunctionDecl &Function, unsigned Index);
  bool hasAwaitedObject(const clang::FunctionDecl &Function);
  bool isAwaitedArgument(const Node &N);
  const Node *callOnAwaitedObject(const Node &N);
  bool leadsTo(const Node &Call,
               llvm::function_ref<bool(const Node &)> IsOperand);

  const OptionNames &Names;
  llvm::DenseMap<const clang::CXXRecordDecl *, bool> Types;
};

} // namespace must_elide

#endif // MUST_ELIDE_CLANG_PLUGIN_DECIDING_AWAITEDRULE_H
