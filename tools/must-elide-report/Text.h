//===- Text.h - Pieces of the report for a terminal -----------------------===//
//
// What the sections of the report for a terminal have in common.
//
//===----------------------------------------------------------------------===//

#ifndef MUST_ELIDE_REPORT_TEXT_H
#define MUST_ELIDE_REPORT_TEXT_H

#include "Report.h"

namespace must_elide::report {

/// `file:line:column`.
std::string describe(const Location &Where);

/// `file:line`.
std::string describeLine(const Location &Where);

/// The name of a variable, or what a temporary is.
std::string describe(const Variable &V);

/// The label for a slot that has the size of a bound, with a space before it,
/// or nothing. \p Contents is the callee's index in \p Frames.
std::string describeBound(const ElidedCall &Call,
                          std::optional<size_t> Contents,
                          llvm::ArrayRef<Frame> Frames);

/// A bar of fixed width that stands for \p Whole bytes. The \p Bytes from
/// \p Start are filled, and take at least one column.
std::string bar(uint64_t Start, uint64_t Bytes, uint64_t Whole);

} // namespace must_elide::report

#endif // MUST_ELIDE_REPORT_TEXT_H
