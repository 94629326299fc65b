//===- Thunks.h - Forwarders that have no source --------------------------===//
//
// Clang generates two kinds of function that only pass a call on: the thunk
// that adjusts `this` for a second or virtual base, and what a lambda converts
// to. They have no syntax tree to hold a mark, so they are known by their
// names.
//
//===----------------------------------------------------------------------===//

#ifndef MUST_ELIDE_LLVM_PASS_MARKS_THUNKS_H
#define MUST_ELIDE_LLVM_PASS_MARKS_THUNKS_H

#include "llvm-pass/marks/MarkReader.h"

namespace must_elide {

/// Marks the thunks of the published functions as their published forwarders.
void markThunks(MarkedModule &Marked);

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_MARKS_THUNKS_H
