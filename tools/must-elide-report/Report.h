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
  /// What keeps the frame from a better place, where the cause does not say.
  std::string Obstacle = "";
  /// For the obstacle `Limit`, the size of the frame.
  uint64_t Bytes = 0;
  /// The hop or the function further on that decides where the frame goes.
  std::string Via = "";
  Location ViaWhere = {};
  /// Its type, if plain `recycle` leaves that out.
  std::string OwnAllocator = "";
};

/// The calls that have one cause and obstacle, and whose frames live in one
/// place.
struct CauseGroup {
  std::string Cause;
  Fallback LivesIn = Fallback::Heap;
  /// Indices in Report::Allocating, in order.
  std::vector<size_t> Calls;
  std::string Obstacle;
  /// That of its first call which has one.
  std::string OwnAllocator;
  /// The most of any call.
  uint64_t Bytes = 0;
  /// Of all calls together.
  uint64_t Runs = 0;
};

/// A type that coroutines return, and the calls that start them.
struct CoroutineType : SurveyedType {
  std::string Name;
  size_t Calls = 0, Awaited = 0, Untracked = 0;
  /// Whether only system headers make its calls.
  bool OnlyInLibrary = true;
  /// How many of the untracked calls are on the heap.
  size_t OnHeap = 0;
  std::optional<uint64_t> Runs;
};

/// An option of the plugin that is worth trying.
struct Suggestion {
  std::string Option;
  /// Whole sentences.
  std::string Why;
};

/// A part of a coroutine's own state.
struct Part : Variable {
  /// Where it is drawn, from the start of that state.
  uint64_t Start = 0;
  /// Whether another part overlaps this one.
  bool Shared = false;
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
  /// The largest variables, largest first; empty without debug info.
  std::vector<Part> Parts = {};
  /// The bytes of its own state that are in none of them.
  uint64_t OtherBytes = 0;

  uint64_t ownBytes() const { return Bytes - NestedBytes; }
};

struct Report {
  size_t Units = 0;
  /// In source order.
  std::vector<PlacedCall> Elided;
  /// The indices in Elided of the calls with static, thread or given storage.
  /// Largest first.
  std::vector<size_t> Storage;
  /// Whether Allocating has the untracked calls.
  bool AllCalls = false;
  /// Whether a profile says how often calls run.
  bool HasProfile = false;
  /// The most runs first, and otherwise in source order.
  std::vector<AllocatingCall> Allocating;
  /// In order of Fallback, and for each the most runs or calls first.
  std::vector<CauseGroup> Causes;
  /// Largest first. A frame has an entry for each size that units give it, and
  /// for each of recycled and not.
  std::vector<Frame> Frames;
  /// Names in the options that match nothing in any unit that has records.
  std::vector<std::string> UnmatchedNames;
  /// The most runs or calls first.
  std::vector<CoroutineType> Types;
  std::vector<Suggestion> Suggestions;
};

Report mergeUnits(llvm::ArrayRef<Unit> Units, bool AllCalls);

} // namespace must_elide::report

#endif // MUST_ELIDE_REPORT_REPORT_H
