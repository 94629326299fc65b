//===- ReadUnits.h - Reading the record files of a build ------------------===//
//
// Reading files of optimisation records, in YAML or bitstream.
//
//===----------------------------------------------------------------------===//

#ifndef MUST_ELIDE_REPORT_READUNITS_H
#define MUST_ELIDE_REPORT_READUNITS_H

#include "Records.h"

#include "llvm/ADT/ArrayRef.h"

namespace must_elide::report {

/// Reads a unit from each file, passing over the records of other passes. An
/// error is that of the first file that has one.
llvm::Expected<std::vector<Unit>> readUnits(llvm::ArrayRef<std::string> Files);

} // namespace must_elide::report

#endif // MUST_ELIDE_REPORT_READUNITS_H
