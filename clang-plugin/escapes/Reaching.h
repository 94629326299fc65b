//===- Reaching.h - Whether a statement is sure to run --------------------===//

#ifndef MUST_ELIDE_CLANG_PLUGIN_ESCAPES_REACHING_H
#define MUST_ELIDE_CLANG_PLUGIN_ESCAPES_REACHING_H

#include "clang-plugin/escapes/Trace.h"

namespace must_elide {

/// Whether \p N runs whenever \p T's entry does, and the handle is not null.
bool isSurelyReached(const Trace &T, const Node &N);

} // namespace must_elide

#endif // MUST_ELIDE_CLANG_PLUGIN_ESCAPES_REACHING_H
