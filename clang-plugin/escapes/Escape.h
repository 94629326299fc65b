//===- Escape.h - Finding where a returned object ends up -----------------===//
//
// The analysis follows the object that a call returns as it is moved about,
// without regard to the order of statements. It reads the bodies of the user's
// functions, and judges those of the standard library by their signatures.
//
//===----------------------------------------------------------------------===//

#ifndef MUST_ELIDE_CLANG_PLUGIN_ESCAPES_ESCAPE_H
#define MUST_ELIDE_CLANG_PLUGIN_ESCAPES_ESCAPE_H

#include "clang-plugin/code/Body.h"
#include "clang-plugin/escapes/Ownership.h"
#include "llvm-pass/marks/Mark.h"
#include "llvm/ADT/SetVector.h"
#include <map>
#include <optional>

namespace must_elide {

struct Escape {
  clang::SourceLocation Loc;
  /// The text of a note at Loc.
  std::string Note;
};

/// What becomes of the result of one call.
struct Fate {
  std::optional<Escape> Escapes;
  Returned Return = Returned::No;
};

/// What a function does with an owner that it is given.
struct Summary {
  std::optional<Escape> Escapes;
  /// The parameters and captured variables that it is moved into. Null stands
  /// for `this`.
  llvm::SmallSetVector<const clang::VarDecl *, 2> MovedInto;
  bool ReturnsOwner = false;
  bool ReturnsReference = false;
  /// It is handed to a function that the analysis cannot see into.
  bool IsLost = false;
  /// It is left with a coroutine or a thread that nothing waits for.
  bool IsDetached = false;
};

class EscapeAnalysis {
public:
  explicit EscapeAnalysis(Bodies &Code) : Code(Code) {}

  Fate fateOf(Body &Caller, Node &Call);

  /// What is known about the objects of one returned type.
  struct Knowledge {
    Carriers Types;
    /// Copies of its handle are all that there is of ownership.
    bool OwnsNothing = false;

    using Key = std::pair<const clang::FunctionDecl *, const clang::VarDecl *>;
    /// A summary is empty while it is being made.
    std::map<Key, std::optional<Summary>> Summaries;
    llvm::SmallVector<Key> Incomplete;
    bool MetRecursion = false;
  };

private:
  Bodies &Code;
  std::map<const clang::Type *, Knowledge> ByType;
};

} // namespace must_elide

#endif // MUST_ELIDE_CLANG_PLUGIN_ESCAPES_ESCAPE_H
