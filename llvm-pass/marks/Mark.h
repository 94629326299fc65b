//===- Mark.h - The marks that a front end leaves in the IR ---------------===//
//
// A mark is a call to one of the functions named here, together with a string
// that says what was decided. docs/marks.md describes the format, which stays
// readable by later releases.
//
//===----------------------------------------------------------------------===//

#ifndef MUST_ELIDE_LLVM_PASS_MARKS_MARK_H
#define MUST_ELIDE_LLVM_PASS_MARKS_MARK_H

#include "llvm/ADT/StringRef.h"
#include "llvm/Support/Error.h"
#include <cstdint>
#include <optional>
#include <string>

namespace must_elide {

// Nothing defines these functions, so a mark that no pass consumed fails the
// link. The names are the error message.
inline constexpr llvm::StringLiteral AfterCallMarker =
    "__must_elide_after_call_needs_fpass_plugin";
inline constexpr llvm::StringLiteral TailCallMarker =
    "__must_elide_tail_call_needs_fpass_plugin";
inline constexpr llvm::StringLiteral PublishMarker =
    "__must_elide_publish_needs_fpass_plugin";
inline constexpr llvm::StringLiteral OperandMarker =
    "__must_elide_call_needs_fpass_plugin";
inline constexpr llvm::StringLiteral KeepMarker =
    "__must_elide_keep_needs_fpass_plugin";
inline constexpr llvm::StringLiteral AllMarkedMarker =
    "__must_elide_all_marked_needs_fpass_plugin";
inline constexpr llvm::StringLiteral StorageMarker =
    "__must_elide_storage_needs_fpass_plugin";
inline constexpr llvm::StringLiteral EnterBlockMarker =
    "__must_elide_enter_block";
inline constexpr llvm::StringLiteral EnterExpressionMarker =
    "__must_elide_enter_expression";
inline constexpr llvm::StringLiteral LeaveMarker = "__must_elide_leave";

/// Whether the marker called \p Name speaks of a call.
inline bool isCallMarker(llvm::StringRef Name) {
  return Name == AfterCallMarker || Name == TailCallMarker ||
         Name == OperandMarker;
}

/// A descriptor has 32 bits for the size of a frame.
inline constexpr uint64_t MaxBound = (uint64_t{1} << 30) - 1;

/// Under `recycle`, the largest slot that the awaited rule gives to a cold
/// call.
inline constexpr uint64_t ColdLimit = 256;

/// Whatever `recycle-limit` says, no block of over 2 to this power is kept.
/// Units share their cache, so a change needs a new name for that.
inline constexpr unsigned LargestBlockBits = 20;

/// The values of std::coro_elision.
enum class Policy : uint8_t { May, Always, Never };

/// What decided a call site.
enum class Rule : uint8_t { Promise, Arguments, Macro, Awaited, Option };

/// Where a call site's slot is. All but the first are *lasting*.
enum class StorageKind : uint8_t { Block, Static, Thread, Given };

/// How the object that a call returns leaves its plain caller.
enum class Returned : uint8_t {
  No,
  /// The call is the operand of `return`, so no other such call is live.
  Operand,
  /// The object is the caller's result, and goes nowhere else.
  Result,
  /// The object may be anywhere inside the caller's result.
  Part,
  /// The object is inside the caller's result, and goes nowhere else.
  Wrapped,
};

inline bool isWholeResult(Returned How) {
  return How == Returned::Operand || How == Returned::Result;
}

struct Location {
  std::string File;
  unsigned Line = 0;
  unsigned Column = 0;

  explicit operator bool() const { return !File.empty(); }
  std::string str() const;
};

struct MarkOptions {
  uint64_t MaxFrame = uint64_t{1} << 20;
  uint64_t AwaitedLimit = uint64_t{4} << 10;
  /// How many of the unit's steps to carry out, if they are to be numbered.
  std::optional<uint64_t> Bisect;
  uint64_t RecycleLimit = uint64_t{256} << 10;
  /// `TAKE,GIVE`, or empty for the global operator new.
  std::string Allocator;
  bool Strict = false;
  bool Check = false;
  bool NoFuse = false;
  bool Verify = false;
  bool Recycle = false;
};

/// Whether \p Text is two different identifiers with a comma between them.
bool isAllocatorPair(llvm::StringRef Text);

/// All that the front end knows about one call site, or about a function.
struct Mark {
  Policy Decision = Policy::May;
  Rule DecidedBy = Rule::Promise;
  Returned Return = Returned::No;
  /// The call returns an awaited type.
  bool AwaitedType = false;
  /// The awaited rule applies.
  bool Awaited = false;
  /// It applies by way of a parameter, so the call may run beside others.
  bool Argument = false;
  /// The slot ends with the full-expression instead of the block.
  bool ExpressionScope = false;
  /// The source calls through a pointer, whatever the IR shows.
  bool Indirect = false;
  /// The frame may lie on the frame stack.
  bool FrameStack = false;
  /// It may not, only because its promise has an allocator of its own.
  bool OwnAllocator = false;
  /// Only the callee can fail as it should for want of memory.
  bool FailsInCallee = false;
  /// A heap frame of the callee, or of the published coroutine, is recycled.
  bool Recycled = false;
  /// The source says that the call seldom runs.
  bool Cold = false;
  /// `skip` names the function that holds the mark.
  bool Skipped = false;
  /// What MUST_ELIDE_FRAME says of the callee, or zero.
  uint64_t Bound = 0;
  /// Joins the records about this mark to those of the front end, unless zero.
  uint64_t Id = 0;
  std::string Callee;
  std::string Caller;
  /// With `bisect`, the name under which `skip` knows the mark's function.
  std::string SkipName;
  /// If not empty, the returned object outlives the slot, as this describes.
  std::string Escape;
  /// It is not seen to, but only not proved to stay.
  bool Unproved = false;
  /// A remedy for the escape besides MUST_NOT_ELIDE, if there is one.
  std::string Advice;
  Location At;
  Location PolicyAt;
  Location EscapeAt;
  /// The call's true place, if that is a system header and At leads there.
  Location OriginAt;
  /// For a call in a template, the code that has it instantiated.
  Location StartedAt;
  /// The attribute that gives the callee its bound.
  Location BoundAt;
  StorageKind Storage = StorageKind::Block;
  /// For given storage, the name that its marker has. For static and thread
  /// storage, a name that the call has in every unit, if several can run it.
  std::string StorageName;
  /// The bytes that given storage offers a frame.
  uint64_t Capacity = 0;
  MarkOptions Options;

  bool isLasting() const { return Storage != StorageKind::Block; }

  std::string str() const;
  static llvm::Expected<Mark> parse(llvm::StringRef Text);
};

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_MARKS_MARK_H
