//===- Macros.h - Finding MUST_ELIDE and MUST_NOT_ELIDE -------------------===//

#ifndef MUST_ELIDE_CLANG_PLUGIN_DECIDING_MACROS_H
#define MUST_ELIDE_CLANG_PLUGIN_DECIDING_MACROS_H

#include "clang-plugin/Diagnoser.h"
#include "clang-plugin/code/Body.h"
#include <optional>

namespace must_elide {

/// The first operand of one expansion of MUST_ELIDE_IN.
struct GivenStorageUse {
  /// The expression whose value is the address of the storage.
  const Node *Address;
  uint64_t Capacity;
};

/// One expansion of a macro. MUST_ELIDE_IN counts as the MUST_ELIDE in it.
struct MacroUse {
  const Node *Expansion;
  /// Always or Never.
  Policy Request;

  /// Empty unless \p N is such an expansion.
  static std::optional<MacroUse> match(const Node &N);

  bool givesStorage() const;
  /// For one that does, and that stands in \p In.
  GivenStorageUse storage(const Body &In) const;

  void warnOfNoEffect(Diagnoser &Diagnose, const llvm::Twine &Why) const;
};

/// The macros whose value is the result of \p Call, innermost first.
llvm::SmallVector<MacroUse, 1> macrosAround(const Node &Call);

} // namespace must_elide

#endif // MUST_ELIDE_CLANG_PLUGIN_DECIDING_MACROS_H
