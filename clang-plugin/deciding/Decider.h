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

/// Decides each call in the \p Reachable code, and changes none of it.
Decisions decideCalls(clang::Sema &S, Bodies &Code,
                      const Reachability &Reachable, const Options &Opts,
                      const OptionNames &Names, Diagnoser &Diagnose);

} // namespace must_elide

#endif // MUST_ELIDE_CLANG_PLUGIN_DECIDING_DECIDER_H
