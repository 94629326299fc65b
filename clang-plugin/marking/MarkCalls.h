//===- MarkCalls.h - Writing the decisions into the syntax tree -----------===//
//
// The invariant: marking changes no meaning.
//
//  - A mark is a wrapper. No node is ever replaced by one of another kind, and
//    a marked call keeps its callee, object and arguments, so Clang generates
//    the same call in the same order (MarkerFactory).
//  - To the constant evaluator a marker is a constexpr function that does
//    nothing, so each constant keeps its value (MarkerFactory).
//  - A mark is seen by one use of one call. A node that has other uses is never
//    changed: the use gets a copy of it (TreeEditor).
//  - Only code generation sees marks. A job that precompiles does not mark, and
//    one that also writes a module does that first (ModuleWriter).
//
//===----------------------------------------------------------------------===//

#ifndef MUST_ELIDE_CLANG_PLUGIN_MARKING_MARKCALLS_H
#define MUST_ELIDE_CLANG_PLUGIN_MARKING_MARKCALLS_H

#include "clang-plugin/Diagnoser.h"
#include "clang-plugin/code/Reachability.h"
#include "clang-plugin/deciding/Decision.h"

namespace must_elide {

/// Marks the calls that the pass needs to know of. Code generation has already
/// seen the declarations in \p Released.
void markCalls(Decisions &Decided, Bodies &Code, const Reachability &Reachable,
               llvm::ArrayRef<clang::Decl *> Released, Diagnoser &Diagnose);

} // namespace must_elide

#endif // MUST_ELIDE_CLANG_PLUGIN_MARKING_MARKCALLS_H
