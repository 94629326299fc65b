//===- Print.h - The forms of a report ------------------------------------===//
//
// The forms of a report; docs/report.md describes them.
//
//===----------------------------------------------------------------------===//

#ifndef MUST_ELIDE_REPORT_PRINT_H
#define MUST_ELIDE_REPORT_PRINT_H

#include "Names.h"
#include "Report.h"

#include "llvm/Support/raw_ostream.h"

namespace must_elide::report {

struct TextLimits {
  /// How many calls are listed for one cause; 0 lists all.
  unsigned MaxCalls;
  /// The smallest frame that gets a tree.
  uint64_t MinBytes;
  /// How many levels of nested frames a tree shows.
  unsigned Depth;
  bool FullNames;

  std::string name(llvm::StringRef Name) const {
    return FullNames ? Name.str() : shorten(Name);
  }
};

void printText(const Report &R, TextLimits Limits, llvm::raw_ostream &OS);

/// The part of printText that draws frames as trees.
void printLargeFrames(const Report &R, TextLimits Limits,
                      llvm::raw_ostream &OS);

/// With an \p Indent of 0, everything is on one line.
void printJSON(const Report &R, unsigned Indent, llvm::raw_ostream &OS);

void printHTML(const Report &R, llvm::raw_ostream &OS);

} // namespace must_elide::report

#endif // MUST_ELIDE_REPORT_PRINT_H
