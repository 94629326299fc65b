//===- CallTable.h - The distinct calls of a build ------------------------===//
//
// Each call that has no slot, once, with the place where its frame goes; and
// the types that calls return.
//
//===----------------------------------------------------------------------===//

#ifndef MUST_ELIDE_REPORT_CALLTABLE_H
#define MUST_ELIDE_REPORT_CALLTABLE_H

#include "Report.h"
#include "Tracer.h"

namespace must_elide::report {

class CallTable {
public:
  /// \p Units must outlive the table.
  explicit CallTable(llvm::ArrayRef<Unit> Units);

  /// The most runs first, and otherwise in source order.
  std::vector<AllocatingCall> allocating(bool WithUntracked) const;

  /// The most runs or calls first.
  std::vector<CoroutineType> types() const;

  /// Whether \p Call counts as elided. A hop does not, nor does a call to a
  /// forwarder that has no frame to put in the slot.
  bool counts(const Unit &In, const ElidedCall &Call) const;

private:
  void addSurvey(const Unit &U, Tracer &Trace);
  void addUntracedRemarks(const Unit &U, const Tracer &Trace);
  void add(const Unit &In, AllocatingCall Call);
  void countType(const Unit &In, const SurveyedCall &Call,
                 std::optional<uint64_t> Runs, const Endings &Frames);

  using CallKey = std::tuple<Location, std::string, std::string>;
  struct Entry {
    AllocatingCall Call;
    const Unit *LastIn = nullptr;
  };

  std::map<std::tuple<CallKey, std::string, Fallback>, Entry> Allocating;
  std::set<std::pair<const Unit *, uint64_t>> AllocatingIds;
  std::map<std::string, CoroutineType> Types;
  std::set<CallKey> Counted;
};

} // namespace must_elide::report

#endif // MUST_ELIDE_REPORT_CALLTABLE_H
