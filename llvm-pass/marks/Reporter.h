//===- Reporter.h - Warnings and remarks ----------------------------------===//

#ifndef MUST_ELIDE_LLVM_PASS_MARKS_REPORTER_H
#define MUST_ELIDE_LLVM_PASS_MARKS_REPORTER_H

#include "llvm-pass/marks/Mark.h"
#include "llvm/ADT/StringSet.h"
#include "llvm/IR/DiagnosticInfo.h"

namespace must_elide {

inline constexpr const char *PassName = "must-elide";
inline constexpr const char *FusePassName = "must-elide-fuse";

/// A warning, error or note at a place in the source. The Clang plugin shows it
/// as one of Clang's own; any other host prints the place and the message.
class Diagnostic : public llvm::DiagnosticInfo {
public:
  Diagnostic(llvm::DiagnosticSeverity Severity, Location At,
             std::string Message)
      : DiagnosticInfo(kind(), Severity), At(std::move(At)),
        Message(std::move(Message)) {}

  void print(llvm::DiagnosticPrinter &Printer) const override;
  static bool classof(const DiagnosticInfo *D) {
    return D->getKind() == kind();
  }

  const Location At;
  const std::string Message;

private:
  static int kind();
};

/// An error that has a place in the source.
class LocatedError : public llvm::ErrorInfo<LocatedError, llvm::StringError> {
public:
  LocatedError(Location At, const llvm::Twine &Message)
      : ErrorInfo(Message, llvm::inconvertibleErrorCode()), At(std::move(At)) {}

  static char ID;
  const Location At;
};

void reportError(llvm::LLVMContext &Context, llvm::Error E);

/// Why a call site is not elided.
enum class Cause : uint8_t {
  Never,
  May,
  NotAwaited,
  Recursive,
  Unreachable,
  Indirect,
  Escape,
  Size,
  Exported,
  NoCoroutine,
  InAlloca,
  Skipped,
};

struct Refusal {
  Cause Why;
  /// The call site is `always`, or forwards one that is.
  bool Guaranteed = false;
  /// For Cause::Size, and for a recursion that the frame stack does not take.
  uint64_t Bytes = 0;
  /// The limit that Bytes is over is the capacity of the given storage.
  bool OverCapacity = false;
  /// The call goes to the frame stack instead.
  bool OnStack = false;
  /// The limit that Bytes is over is that for a cold call.
  bool IsCold = false;
};

struct Elision {
  enum PlaceKind : uint8_t { Stack, Frame, Forwarded, Static, Thread, Given };
  PlaceKind Place;
  Rule DecidedBy;
  uint64_t Bytes;
  uint64_t Offset;
  llvm::StringRef CalleeSymbol;
  llvm::StringRef CallerSymbol;
  /// The callee cannot be seen, and Bytes is its bound.
  bool IsBound = false;
};

/// A remark on the hand-over to a placed coroutine.
struct FusionRemark {
  llvm::StringRef Name, Reason;
  bool IsFused = false;
};

/// Says each thing once, however many copies of a function hold the call site.
class Reporter {
public:
  void refused(llvm::Function &F, const Mark &Site, const Refusal &R);
  void elided(llvm::Function &F, const Mark &Site, const Elision &E);
  /// \p F is the coroutine called \p Symbol, a copy, or a part of it.
  void frame(llvm::Function &F, llvm::StringRef Symbol, uint64_t Bytes,
             uint64_t NestedBytes);
  /// To be called before frame() is for \p Symbol.
  void noteRecycled(llvm::StringRef Symbol) { Recycled.insert(Symbol); }
  /// The function that \p Published describes needs \p Bytes.
  void overBound(llvm::LLVMContext &Context, const Mark &Published,
                 uint64_t Bytes);
  /// Callers that rely on the bound in \p Published will not find it.
  void unpublished(llvm::LLVMContext &Context, const Mark &Published,
                   llvm::StringRef Why);
  /// \p Caller has an unmarked call, at \p At if that is known, to the
  /// coroutine that \p Callee describes.
  void unmarked(llvm::Function &Caller, const Location &At, const Mark &Callee);
  void fusion(llvm::Function &F, const Mark &Site, const FusionRemark &What);

private:
  void warn(llvm::LLVMContext &Context, const Mark &Site, const Refusal &R);
  bool isNew(const llvm::Twine &Key) { return Said.insert(Key.str()).second; }

  llvm::StringSet<> Said, Recycled;
};

bool remarksEnabled(llvm::LLVMContext &Context);

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_MARKS_REPORTER_H
