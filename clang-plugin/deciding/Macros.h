//===- Macros.h - Finding MUST_ELIDE and MUST_NOT_ELIDE -------------------===//

#ifndef MUST_ELIDE_CLANG_PLUGIN_DECIDING_MACROS_H
#define MUST_ELIDE_CLANG_PLUGIN_DECIDING_MACROS_H

#include "clang-plugin/Diagnoser.h"
#include "clang-plugin/code/Body.h"
#include <optional>

namespace must_elide {

/// One expansion of a macro.
struct MacroUse {
  const Node *Expansion;
  /// Always or Never.
  Policy Request;

  /// Empty unless \p N is such an expansion.
  static std::optional<MacroUse> match(const Node &N);

  void warnOfNoEffect(Diagnoser &Diagnose, const llvm::Twine &Why) const;
};

/// The macros whose value is the result of \p Call, innermost first.
llvm::SmallVector<MacroUse, 1> macrosAround(const Node &Call);

} // namespace must_elide

#endif // MUST_ELIDE_CLANG_PLUGIN_DECIDING_MACROS_H
