//===- Causes.h - Why a call allocates, and what to do --------------------===//
//
// The causes that docs/remarks.md lists, and what to do about each.
//
//===----------------------------------------------------------------------===//

#ifndef MUST_ELIDE_REPORT_CAUSES_H
#define MUST_ELIDE_REPORT_CAUSES_H

#include "Report.h"

#include "llvm/ADT/StringRef.h"

#include <vector>

namespace must_elide::report {

struct Explanation {
  /// A phrase that describes one call.
  std::string Meaning;
  /// Whole sentences.
  std::string Advice;
};

/// Explains \p Group, whose cause may be one that a later plugin added.
Explanation explain(const CauseGroup &Group);

/// A clause that says what \p Obstacle means for one call.
llvm::StringRef describeObstacle(llvm::StringRef Obstacle);

std::vector<llvm::StringRef> knownCauses();

} // namespace must_elide::report

#endif // MUST_ELIDE_REPORT_CAUSES_H
