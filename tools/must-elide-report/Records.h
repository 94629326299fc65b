//===- Records.h - The plugin's records for one unit ----------------------===//
//
// The plugin's optimisation records for one translation unit, as
// docs/remarks.md defines them.
//
//===----------------------------------------------------------------------===//

#ifndef MUST_ELIDE_REPORT_RECORDS_H
#define MUST_ELIDE_REPORT_RECORDS_H

#include "llvm/ADT/StringRef.h"
#include "llvm/Remarks/Remark.h"
#include "llvm/Remarks/RemarkFormat.h"
#include "llvm/Support/Error.h"

#include <cstdint>
#include <string>
#include <tuple>
#include <vector>

namespace must_elide::report {

/// A place in the source. File is empty where a record has none.
struct Location {
  std::string File;
  unsigned Line = 0;
  unsigned Column = 0;

  bool operator<(const Location &Other) const {
    return std::tie(File, Line, Column) <
           std::tie(Other.File, Other.Line, Other.Column);
  }
};

enum class Place { Stack, Frame, Forwarded, Static, Thread, Given };

/// The word that records use for \p P.
llvm::StringRef nameOf(Place P);

/// Whether a slot in \p P is no part of its caller's stack or frame.
inline bool outlivesBlock(Place P) {
  return P == Place::Static || P == Place::Thread || P == Place::Given;
}

struct ElidedCall {
  Location Where;
  std::string Callee, CalleeSymbol;
  std::string Caller, CallerSymbol;
  std::string Rule;
  Place LivesIn = Place::Stack;
  uint64_t Offset = 0;
  uint64_t Bytes = 0;
  /// What given storage offers. Any other slot is made to measure, and this is
  /// Bytes.
  uint64_t Capacity = 0;
  /// The callee cannot be seen, and Bytes is its MUST_ELIDE_FRAME bound.
  bool Bound = false;
};

/// Where the frame of a call with no slot lives, in the order of a report.
enum class Fallback { Heap, FrameStack, Recycled };

struct MissedCall {
  Location Where;
  std::string Callee, Caller;
  std::string Cause, Reason;
  Fallback LivesIn = Fallback::Heap;
};

struct CoroutineFrame {
  Location Where;
  std::string Coroutine, Symbol;
  uint64_t Bytes = 0;
  uint64_t NestedBytes = 0;
  /// Where the coroutine would allocate its frame, it takes a recycled block.
  bool Recycled = false;
};

struct Unit {
  std::vector<ElidedCall> Elided;
  std::vector<MissedCall> Missed;
  std::vector<CoroutineFrame> Frames;
  /// Names in the options that match nothing in this unit.
  std::vector<std::string> UnmatchedNames;

  bool empty() const {
    return Elided.empty() && Missed.empty() && Frames.empty() &&
           UnmatchedNames.empty();
  }
};

/// Adds a record of the pass `must-elide`, from a file in \p Format.
llvm::Error addRecord(const llvm::remarks::Remark &Record,
                      llvm::remarks::Format Format, Unit &Into);

} // namespace must_elide::report

#endif // MUST_ELIDE_REPORT_RECORDS_H
