//===- Diagnoser.h - Speaking through Clang's diagnostics -----------------===//

#ifndef MUST_ELIDE_CLANG_PLUGIN_DIAGNOSER_H
#define MUST_ELIDE_CLANG_PLUGIN_DIAGNOSER_H

#include "llvm-pass/marks/Mark.h"
#include "clang/Basic/Diagnostic.h"
#include "clang/Basic/SourceLocation.h"
#include "llvm/ADT/DenseSet.h"
#include "llvm/ADT/StringMap.h"
#include <memory>

namespace clang {
class NamedDecl;
} // namespace clang

namespace llvm {
class PassBuilder;
} // namespace llvm

namespace must_elide {

/// A plugin cannot add a warning group, so all warnings are in the one that
/// Clang has for plugins, -Wbackend-plugin. -Werror, -w and pragmas apply.
class Diagnoser {
public:
  Diagnoser(clang::DiagnosticsEngine &Engine, bool Strict)
      : Engine(Engine), Strict(Strict) {}

  /// Warns, once for each place, that a policy or a macro is misused.
  void policyWarning(clang::SourceLocation Loc, const llvm::Twine &Message);
  void policyError(clang::SourceLocation Loc, const llvm::Twine &Message,
                   clang::SourceLocation NoteAt,
                   llvm::StringRef Note = "the policy is declared here");

  /// Warns of an option, with a note at \p Named unless that is null.
  void optionWarning(const llvm::Twine &Message, const clang::NamedDecl *Named);

  /// Remarks that the name in \p Option matches nothing: in the optimisation
  /// record, and with \p Print on the terminal too.
  void unmatchedName(const std::string &Option, bool Print);

  /// Describes \p Loc for a mark. What the pass says about that place will be
  /// shown at \p Loc.
  Location locate(clang::SourceLocation Loc);

  /// Shows what the pass says as Clang's own diagnostics.
  static void listenToPass(std::shared_ptr<Diagnoser> Self,
                           llvm::PassBuilder &PB);

private:
  class Handler;

  clang::DiagnosticsEngine &Engine;
  bool Strict;
  llvm::DenseSet<clang::SourceLocation> Reported;
  llvm::SmallVector<std::string, 0> Unmatched;
  llvm::StringMap<clang::SourceLocation> Places;
};

} // namespace must_elide

#endif // MUST_ELIDE_CLANG_PLUGIN_DIAGNOSER_H
