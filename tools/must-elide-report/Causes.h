//===- Causes.h - Why a call allocates, and what to do --------------------===//
//
// The causes that docs/remarks.md lists, and what to do about each.
//
//===----------------------------------------------------------------------===//

#ifndef MUST_ELIDE_REPORT_CAUSES_H
#define MUST_ELIDE_REPORT_CAUSES_H

#include "Records.h"

#include "llvm/ADT/StringRef.h"

#include <vector>

namespace must_elide::report {

struct Explanation {
  /// A phrase that describes one call.
  llvm::StringRef Meaning;
  /// Whole sentences.
  llvm::StringRef Advice;
};

/// Explains \p Cause, which may be one that a later plugin added, for calls
/// whose frames are in \p LivesIn.
Explanation explain(llvm::StringRef Cause, Fallback LivesIn);

std::vector<llvm::StringRef> knownCauses();

} // namespace must_elide::report

#endif // MUST_ELIDE_REPORT_CAUSES_H
