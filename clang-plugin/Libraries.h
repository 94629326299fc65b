//===- Libraries.h - What is known of coroutine libraries -----------------===//
//
// Two tables: the options that each `library=NAME` stands for, and the names
// for which an option's claim is known to be false. docs/libraries.md says how
// to add to them, and a test holds that page to the first.
//
//===----------------------------------------------------------------------===//

#ifndef MUST_ELIDE_CLANG_PLUGIN_LIBRARIES_H
#define MUST_ELIDE_CLANG_PLUGIN_LIBRARIES_H

#include "clang-plugin/Options.h"
#include "llvm/ADT/StringRef.h"

namespace must_elide {

struct Library {
  llvm::StringLiteral Name;
  /// The versions whose source was read, and that the options were run on.
  llvm::StringLiteral Versions;
  /// Each as it would follow `-fplugin-arg-must_elide-`.
  llvm::ArrayRef<llvm::StringLiteral> Options;
};

llvm::ArrayRef<Library> knownLibraries();

/// How a coroutine can outlive the co_await although \p Option says that it
/// cannot. Empty if no way is known. The option's name must be no alias.
llvm::StringRef whyClaimIsFalse(const NameOption &Option);

} // namespace must_elide

#endif // MUST_ELIDE_CLANG_PLUGIN_LIBRARIES_H
