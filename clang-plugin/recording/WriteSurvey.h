//===- WriteSurvey.h - Putting a survey among the records -----------------===//

#ifndef MUST_ELIDE_CLANG_PLUGIN_RECORDING_WRITESURVEY_H
#define MUST_ELIDE_CLANG_PLUGIN_RECORDING_WRITESURVEY_H

#include "clang-plugin/recording/Survey.h"

namespace clang {
class CodeGenOptions;
} // namespace clang

namespace must_elide {

/// Whether the job writes the optimisation records of must-elide.
bool writesRecords(const clang::CodeGenOptions &Job);

/// Has \p Job write \p Found, which it can once it has a module.
void writeSurvey(Survey Found, clang::CodeGenOptions &Job);

} // namespace must_elide

#endif // MUST_ELIDE_CLANG_PLUGIN_RECORDING_WRITESURVEY_H
