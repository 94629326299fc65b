//===- Names.h - Shortening the names of templates ------------------------===//

#ifndef MUST_ELIDE_REPORT_NAMES_H
#define MUST_ELIDE_REPORT_NAMES_H

#include "llvm/ADT/StringRef.h"

#include <string>

namespace must_elide::report {

/// Makes \p Name fit most of a line if it can. It drops the return type, and
/// puts an ellipsis for as many levels of arguments and parameters as it must.
std::string shorten(llvm::StringRef Name);

} // namespace must_elide::report

#endif // MUST_ELIDE_REPORT_NAMES_H
