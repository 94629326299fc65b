//===- Decider.h - Deciding the calls of a translation unit ---------------===//

#ifndef MUST_ELIDE_CLANG_PLUGIN_DECIDING_DECIDER_H
#define MUST_ELIDE_CLANG_PLUGIN_DECIDING_DECIDER_H

#include "clang-plugin/Diagnoser.h"
#include "clang-plugin/Options.h"
#include "clang-plugin/code/Reachability.h"
#include "clang-plugin/deciding/Decision.h"
#include "clang-plugin/deciding/OptionNames.h"

namespace clang {
class Sema;
} // namespace clang

namespace must_elide {

/// Decides each call in the \p Reachable code, and changes none of it. An
/// InstantiationLog must be alive.
Decisions decideCalls(clang::Sema &S, Bodies &Code,
                      const Reachability &Reachable, const Options &Opts,
                      const OptionNames &Names, Diagnoser &Diagnose);

/// Where to report \p D: at the call, or else where the user's code leads into
/// the system header that holds it.
clang::SourceLocation userLocation(const DecidedCall &D,
                                   const Reachability &Reachable);

/// Whether \p D makes the object that its coroutine returns. The type of that
/// call does not make it a call to a coroutine.
bool makesReturnObject(const DecidedCall &D);

} // namespace must_elide

#endif // MUST_ELIDE_CLANG_PLUGIN_DECIDING_DECIDER_H
