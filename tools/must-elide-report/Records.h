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
#include <map>
#include <optional>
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
  /// Its number in the unit's survey, or zero if there is none.
  uint64_t Id = 0;
  /// How often it ran, if the build had a profile.
  std::optional<uint64_t> Runs = std::nullopt;
};

/// Where the frame of a call with no slot lives, in the order of a report.
enum class Fallback { Heap, FrameStack, Recycled };

struct MissedCall {
  Location Where;
  std::string Callee, Caller;
  std::string Cause, Reason;
  Fallback LivesIn = Fallback::Heap;
  uint64_t Id = 0;
  std::optional<uint64_t> Runs = std::nullopt;
};

/// A local variable or a temporary that a frame holds.
struct Variable {
  Location Where;
  /// For a temporary, its class if that is known.
  std::string Name;
  uint64_t Bytes = 0;
  /// Zero if it is not known.
  uint64_t Offset = 0;
  bool Temporary = false;
};

/// A call that may start a coroutine, whether or not it has a mark.
struct SurveyedCall {
  Location Where;
  std::string Callee, Caller, Type;
  /// An indirect call has a signature, and any other a symbol.
  std::string CalleeSymbol, Signature;
  /// For a hop, the symbol of the plain function that returns its result.
  std::string ReturnedBy;
  /// Zero if it has no mark.
  uint64_t Id = 0;
  bool Awaited = false, InLibrary = false;
  std::optional<uint64_t> Runs;
};

/// A coroutine, or a plain function that returns a coroutine's type.
struct SurveyedFunction {
  Location Where;
  std::string Name;
  /// The type that it returns; empty for a plain function.
  std::string Coroutine;
  /// What keeps it off the frame stack, as far as the front end can tell.
  std::string Obstacle;
  uint64_t Id = 0;
  bool Local = false, Recycled = false;
};

struct SurveyedType {
  /// The `library=` that knows it, and why `awaited=` is false for it.
  std::string Library, NotAwaitable;
  bool Class = false, OwnAllocator = false, LibraryIsOn = false;
};

/// What becomes of a marked call in one variant of its function.
struct Outcome {
  std::string Variant;
  /// The number of a call that has the frame stack first, and may still run.
  uint64_t After = 0;
  /// The variant of a forwarder that it calls. If so, it has no cause.
  std::string Forwards;
  std::string Cause, Reason, Obstacle;
  uint64_t Bytes = 0;
  Fallback LivesIn = Fallback::Heap;
};

/// What a function offers to the callers that cannot see it.
struct Publication {
  uint64_t Bytes = 0;
  bool FrameStack = false, OverLimit = false, Bound = false;
  /// While it runs, it needs the frame stack behind its own frame.
  bool UsesRoom = false;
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
  /// By the symbol of their coroutine, largest first.
  std::map<std::string, std::vector<Variable>> Variables;
  /// Likewise, the bytes that its slots really take.
  std::map<std::string, uint64_t> SlotBytes;

  // The survey, and what the pass adds to it. A unit has none of this if it was
  // compiled from IR, or by an older plugin.
  std::vector<SurveyedCall> Calls;
  /// By symbol.
  std::map<std::string, SurveyedFunction> Functions;
  std::map<std::string, SurveyedType> Types;
  /// Each signature, with the symbol of a function that has it.
  std::vector<std::pair<std::string, std::string>> Targets;
  /// By the number of their call or function.
  std::map<uint64_t, std::vector<Outcome>> Outcomes;
  std::map<uint64_t, Publication> Published;
  /// Only units that agree in this share a frame stack.
  uint64_t StackSignature = 0;
  /// No larger block is recycled.
  uint64_t LargestKept = 0;

  bool empty() const {
    return Elided.empty() && Missed.empty() && Frames.empty() &&
           UnmatchedNames.empty() && Calls.empty();
  }
};

/// Adds a record of the pass `must-elide`, from a file in \p Format.
llvm::Error addRecord(const llvm::remarks::Remark &Record,
                      llvm::remarks::Format Format, Unit &Into);

} // namespace must_elide::report

#endif // MUST_ELIDE_REPORT_RECORDS_H
