//===- Report.h - The records of a whole build, merged --------------------===//
//
// The records of a whole build, merged: what an inline function or a template
// repeats in many units is here once.
//
//===----------------------------------------------------------------------===//

#ifndef MUST_ELIDE_REPORT_REPORT_H
#define MUST_ELIDE_REPORT_REPORT_H

#include "Records.h"

#include "llvm/ADT/ArrayRef.h"

#include <optional>

namespace must_elide::report {

/// A call that was not elided.
struct AllocatingCall : MissedCall {
  /// How many units have it.
  unsigned Units = 0;
};

/// The calls that have one cause, and whose frames live in one place.
struct CauseGroup {
  std::string Cause;
  Fallback LivesIn = Fallback::Heap;
  /// Indices in Report::Allocating, in order.
  std::vector<size_t> Calls;
};

/// A call that was elided, as the unit that gives it the most bytes has it.
struct PlacedCall : ElidedCall {
  /// How many units have it.
  unsigned Units = 0;
  /// The callee's index in Report::Frames, unless its records are missing.
  std::optional<size_t> Contents;
};

/// The storage of an elided call, inside a frame.
struct Slot {
  ElidedCall Call;
  /// Whether another slot of the same frame overlaps this one.
  bool Shared = false;
  /// The callee's index in Report::Frames, unless its records are missing.
  std::optional<size_t> Contents;
};

/// A coroutine's frame, or the storage that a plain function takes from its
/// caller to forward.
struct Frame : CoroutineFrame {
  bool Forwards = false;
  /// In order of offset.
  std::vector<Slot> Slots;

  uint64_t ownBytes() const { return Bytes - NestedBytes; }
};

struct Report {
  size_t Units = 0;
  /// In source order.
  std::vector<PlacedCall> Elided;
  /// The indices in Elided of the calls with static, thread or given storage.
  /// Largest first.
  std::vector<size_t> Storage;
  /// In source order.
  std::vector<AllocatingCall> Allocating;
  /// In order of Fallback, and for each the most calls first.
  std::vector<CauseGroup> Causes;
  /// Largest first. A frame has an entry for each size that units give it, and
  /// for each of recycled and not.
  std::vector<Frame> Frames;
  /// Names in the options that match nothing in any unit that has records.
  std::vector<std::string> UnmatchedNames;
};

Report mergeUnits(llvm::ArrayRef<Unit> Units);

} // namespace must_elide::report

#endif // MUST_ELIDE_REPORT_REPORT_H
