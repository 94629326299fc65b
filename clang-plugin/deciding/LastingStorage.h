//===- LastingStorage.h - Calls whose slots outlive a block ---------------===//

#ifndef MUST_ELIDE_CLANG_PLUGIN_DECIDING_LASTINGSTORAGE_H
#define MUST_ELIDE_CLANG_PLUGIN_DECIDING_LASTINGSTORAGE_H

#include "clang-plugin/code/Reachability.h"
#include "clang-plugin/deciding/Decision.h"
#include "clang-plugin/deciding/Macros.h"

namespace must_elide {

/// Puts the slot of \p D in the storage of a MUST_ELIDE_IN.
void giveStorage(DecidedCall &D, GivenStorageUse Storage);

/// If \p D stands in a template, such as a pool's `spawn`, the call from
/// outside all templates that leads there.
clang::SourceLocation findStart(const DecidedCall &D, const Decisions &Decided);

/// Gives \p D a static or thread-local slot if it stands in the initialiser of
/// such a variable. Returns what becomes of its result, or nothing if its slot
/// is that of a block.
std::optional<Fate> chooseLastingSlot(DecidedCall &D, EscapeAnalysis &Escapes);

/// The destruction of a must_elide_storage is a constant expression, so Clang
/// leaves it out for a variable with a constant initialiser. That is right for
/// static storage, but thread-local storage ends. This puts its check back.
void checkThreadLocalStorage(Bodies &Code, const Reachability &Reachable);

/// Whether \p Class is a must_elide_storage.
bool isStorageClass(const clang::TagDecl &Class);

} // namespace must_elide

#endif // MUST_ELIDE_CLANG_PLUGIN_DECIDING_LASTINGSTORAGE_H
