//===- Summary.h - What a trace starts from, and what it finds ------------===//

#ifndef MUST_ELIDE_CLANG_PLUGIN_ESCAPES_SUMMARY_H
#define MUST_ELIDE_CLANG_PLUGIN_ESCAPES_SUMMARY_H

#include "clang-plugin/code/Body.h"
#include "clang-plugin/escapes/Path.h"
#include <array>

namespace must_elide {

/// What the search for a store's target has come through.
enum class Via : uint8_t {
  Nothing,
  /// An object of the user's that has a destructor, and points to the target.
  Proxy,
  /// One through which the block goes on to run what it has stored.
  DrainedProxy,
};

/// Says of a value that a path leads from it to the frame.
struct Fact {
  const Path *To = nullptr;

  // The rest describes a store whose target is still being looked for.

  /// The pointers between the stored value and the handle, or -1 for no store.
  /// A type with more pointers than that only points to the target.
  int StoredPointers = -1;
  /// The stored value owns the frame, and does not merely point to an owner.
  bool IsOwner = false;
  /// The target is raw storage, which its nearest owner answers for.
  bool IsRaw = false;
  /// The target is in the member that the path starts with.
  bool IsMember = false;
  Via Through = Via::Nothing;

  bool isStore() const { return StoredPointers >= 0; }
  Fact along(const Path *Other) const {
    Fact Same = *this;
    Same.To = Other;
    return Same;
  }
  auto key() const {
    assert(StoredPointers >= -1 && "the key has no room for this");
    return std::pair(To, (StoredPointers + 1) << 5 |
                             static_cast<int>(Through) << 3 | IsOwner << 2 |
                             IsRaw << 1 | int{IsMember});
  }
  bool operator==(const Fact &Other) const { return key() == Other.key(); }
};

/// Where a trace starts. Its summary depends on nothing else.
struct Entry {
  enum KindT : uint8_t {
    /// At the frames that the call Start makes.
    Call,
    /// At the value of Start.
    Value,
    /// At the uses of Variable, or for null of `this`.
    Uses,
    /// At a store through the function's result.
    Result,
    /// At all frames that are made for the function's result.
    Forwarded,
    /// At the uses of Variable or `this`, which refers to a neighbour.
    Address,
  };

  KindT Kind;
  Body *In;
  Fact Given = {};
  Node *Start = nullptr;
  const clang::ValueDecl *Variable = nullptr;
  /// When the slot ends. Empty in a callee, whose locals all end before it.
  std::optional<Lifetime> Slot = std::nullopt;
  /// For a call, the least nesting of the paths in its result.
  unsigned Nesting = 0;
};

enum class Risk : uint8_t {
  /// An owner reaches something that outlives the slot.
  Escapes,
  /// An owner is left with a thread or a coroutine, and nothing waits for that.
  Abandoned,
  /// The same, but that finishes at once unless the frame's coroutine suspends.
  AbandonedIfSuspended,
  /// The analysis has lost track.
  Unknown,
  /// An owner reaches a variable that outlives even a thread-local slot.
  OutlivesThread,
};
inline constexpr Risk AllRisks[] = {Risk::Escapes, Risk::Abandoned,
                                    Risk::AbandonedIfSuspended, Risk::Unknown,
                                    Risk::OutlivesThread};

struct Finding {
  clang::SourceLocation Loc;
  /// The text of a note at Loc.
  std::string Note;
  /// A remedy besides MUST_NOT_ELIDE, if there is one.
  std::string Advice;
  /// How the frame was held on its way there.
  Hold How = Hold::Kept;
};

enum class Certainty : uint8_t { No, Maybe, Surely };

/// All that a trace finds. It only ever grows.
struct Summary {
  /// For each risk, the first place in the source that runs it.
  std::array<const Finding *, std::size(AllRisks)> Findings = {};
  /// What is known of the function's result.
  llvm::SmallVector<Fact, 1> Results;
  /// The stores through a parameter or, for null, through `this`.
  llvm::SmallVector<std::pair<const clang::ParmVarDecl *, Fact>, 1> Stores;
  Certainty Destroys = Certainty::No;
  /// A bare handle is surely destroyed or given to an owner.
  bool Disposes = false;
  /// It is surely returned, which leaves that to the caller.
  bool HandsBack = false;
  /// An owner's handle is cleared, so a copy from elsewhere owns the frame.
  bool Clears = false;
  /// An owner is moved into something other than the function's result.
  bool Moves = false;
  /// An owner goes into a coroutine, or a function that cannot be seen.
  bool Loses = false;
  /// The function's result may refer to a neighbour.
  bool ReturnsAddress = false;

  const Finding *&operator[](Risk R) {
    return Findings[static_cast<size_t>(R)];
  }
  const Finding *operator[](Risk R) const {
    return Findings[static_cast<size_t>(R)];
  }

  /// A number that rises whenever something is added.
  size_t size() const {
    return Findings.size() - llvm::count(Findings, nullptr) + Results.size() +
           Stores.size() + static_cast<size_t>(Destroys) + Disposes +
           HandsBack + Clears + Moves + Loses + ReturnsAddress;
  }
};

} // namespace must_elide

#endif // MUST_ELIDE_CLANG_PLUGIN_ESCAPES_SUMMARY_H
