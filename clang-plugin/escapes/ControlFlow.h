//===- ControlFlow.h - Whether a statement is sure to run -----------------===//

#ifndef MUST_ELIDE_CLANG_PLUGIN_ESCAPES_CONTROLFLOW_H
#define MUST_ELIDE_CLANG_PLUGIN_ESCAPES_CONTROLFLOW_H

#include "clang-plugin/escapes/Trace.h"

namespace must_elide {

/// Whether \p N runs whenever \p T's entry does, and the handle is not null.
bool isSurelyReached(const Trace &T, const Node &N);

/// Whether the statement before that of \p At is `Handle.destroy()`.
bool isJustDestroyed(const clang::Expr &Handle, const Node &At);

} // namespace must_elide

#endif // MUST_ELIDE_CLANG_PLUGIN_ESCAPES_CONTROLFLOW_H
