//===- Names.h - Shortening the names of templates ------------------------===//

#ifndef MUST_ELIDE_REPORT_NAMES_H
#define MUST_ELIDE_REPORT_NAMES_H

#include "llvm/ADT/StringRef.h"

#include <string>

namespace must_elide::report {

/// \p Name, with an ellipsis for as many levels of template arguments and
/// parameters as it takes to fit most of a line. Its own words always stay.
std::string shorten(llvm::StringRef Name);

} // namespace must_elide::report

#endif // MUST_ELIDE_REPORT_NAMES_H
