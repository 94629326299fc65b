//===- FindRecords.h - Finding the record files of a build ----------------===//
//
// Finding the files of optimisation records that a build left behind.
//
//===----------------------------------------------------------------------===//

#ifndef MUST_ELIDE_REPORT_FINDRECORDS_H
#define MUST_ELIDE_REPORT_FINDRECORDS_H

#include "llvm/ADT/ArrayRef.h"
#include "llvm/Support/Error.h"

#include <string>
#include <vector>

namespace must_elide::report {

/// Expands each folder among \p Inputs to the record files below it. The result
/// is sorted and has each file once. A folder with no such file is an error.
llvm::Expected<std::vector<std::string>>
findRecordFiles(llvm::ArrayRef<std::string> Inputs);

} // namespace must_elide::report

#endif // MUST_ELIDE_REPORT_FINDRECORDS_H
