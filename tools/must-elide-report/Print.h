//===- Print.h - The two forms of a report --------------------------------===//
//
// The two forms of a report; docs/report.md describes both.
//
//===----------------------------------------------------------------------===//

#ifndef MUST_ELIDE_REPORT_PRINT_H
#define MUST_ELIDE_REPORT_PRINT_H

#include "Report.h"

#include "llvm/Support/raw_ostream.h"

namespace must_elide::report {

struct TreeLimits {
  /// The smallest frame that gets a tree.
  uint64_t MinBytes;
  /// How many levels of nested frames a tree shows.
  unsigned Depth;
};

void printText(const Report &R, TreeLimits Limits, llvm::raw_ostream &OS);

void printJSON(const Report &R, llvm::raw_ostream &OS);

} // namespace must_elide::report

#endif // MUST_ELIDE_REPORT_PRINT_H
