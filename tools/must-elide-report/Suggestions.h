//===- Suggestions.h - The flags to try -----------------------------------===//
//
// The options that would bring a build's untracked calls off the heap.
//
//===----------------------------------------------------------------------===//

#ifndef MUST_ELIDE_REPORT_SUGGESTIONS_H
#define MUST_ELIDE_REPORT_SUGGESTIONS_H

#include "Report.h"

namespace must_elide::report {

/// What comes before an option on the compiler's command line.
inline constexpr llvm::StringLiteral OptionPrefix = "-fplugin-arg-must_elide-";

/// Each option once, in the order of the types that it serves.
std::vector<Suggestion> suggestOptions(llvm::ArrayRef<CoroutineType> Types);

} // namespace must_elide::report

#endif // MUST_ELIDE_REPORT_SUGGESTIONS_H
