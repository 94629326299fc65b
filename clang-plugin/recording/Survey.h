//===- Survey.h - The coroutine calls of a unit, for the report -----------===//
//
// The pass says what becomes of each marked call, one unit at a time. To tell
// where a frame really goes, the report also needs the calls that have no mark,
// which calls merely pass a task on, and which functions a call can reach in
// other units. The survey records that, as docs/remarks.md describes. It is
// made only if records are written.
//
//===----------------------------------------------------------------------===//

#ifndef MUST_ELIDE_CLANG_PLUGIN_RECORDING_SURVEY_H
#define MUST_ELIDE_CLANG_PLUGIN_RECORDING_SURVEY_H

#include "clang-plugin/Diagnoser.h"
#include "clang-plugin/code/Reachability.h"
#include "clang-plugin/deciding/Decision.h"
#include "clang-plugin/deciding/OptionNames.h"
#include "llvm-pass/marks/Record.h"

namespace clang {
class Sema;
} // namespace clang

namespace must_elide {

struct SurveyedCall {
  Record Facts;
  /// The symbol of the function that holds it.
  std::string Caller;
  /// Where Clang's debug info puts it.
  Location At;
};

struct Survey {
  std::vector<SurveyedCall> Calls;
  /// The records of functions, of types, and of what indirect calls can reach.
  std::vector<Record> Others;
};

/// Surveys the \p Emitted code. It changes none of that, and of \p Decided it
/// only numbers the marks. Needs the InstantiationLog that decideCalls had, if
/// that has run.
Survey surveyUnit(clang::Sema &S, Bodies &Code, const Reachability &Emitted,
                  Decisions &Decided, const Options &Opts,
                  const OptionNames &Names, Diagnoser &Diagnose);

} // namespace must_elide

#endif // MUST_ELIDE_CLANG_PLUGIN_RECORDING_SURVEY_H
