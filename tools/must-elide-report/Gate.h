//===- Gate.h - Whether a build passes ------------------------------------===//
//
// What --fail-on-allocation and --baseline refuse.
//
//===----------------------------------------------------------------------===//

#ifndef MUST_ELIDE_REPORT_GATE_H
#define MUST_ELIDE_REPORT_GATE_H

#include "Baseline.h"
#include "Print.h"

namespace must_elide::report {

struct Gate {
  /// The words of --allow.
  std::vector<std::string> Allowed;
  /// If there is one, only what is worse than it fails.
  std::optional<Baseline> Earlier;
  Margin Growth;

  /// Refuses a word in Allowed that means nothing.
  llvm::Error validate() const;

  /// Gives \p Fail each message that says why \p R does not pass.
  void check(const Report &R, const TextLimits &Limits,
             llvm::function_ref<void(const llvm::Twine &)> Fail) const;

private:
  bool allows(const AllocatingCall &Call) const;
};

} // namespace must_elide::report

#endif // MUST_ELIDE_REPORT_GATE_H
