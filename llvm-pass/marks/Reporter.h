//===- Reporter.h - Warnings and remarks ----------------------------------===//

#ifndef MUST_ELIDE_LLVM_PASS_MARKS_REPORTER_H
#define MUST_ELIDE_LLVM_PASS_MARKS_REPORTER_H

#include "llvm-pass/marks/Hotness.h"
#include "llvm-pass/marks/MarkReader.h"
#include "llvm-pass/marks/Record.h"
#include "llvm-pass/marks/Refusal.h"
#include "llvm/ADT/StringSet.h"
#include "llvm/IR/DiagnosticInfo.h"

namespace must_elide {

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

/// The copy of a function that holds a call site.
struct Holder {
  /// What the callers of a variant ask; empty for the function itself.
  llvm::StringRef Variant;
  /// No call that the source shows leads here, so there is no message.
  bool IsSilent = false;
  /// The number of the call that has the frame stack first, if this one starts
  /// while that may still run, and gets no other stack.
  uint64_t After = 0;
};

/// Says each thing once, however many copies of a function hold the call site.
class Reporter {
public:
  /// Lets \p Self see the profile that the pipeline of \p PB loads, and the
  /// coroutines that it splits.
  static void follow(const std::shared_ptr<Reporter> &Self,
                     llvm::PassBuilder &PB);
  /// To be called before the calls of \p Marked are changed or reported.
  void watch(const MarkedModule &Marked);

  void refused(llvm::Function &F, const Mark &Site, const Refusal &R,
               Holder In = {});
  /// \p Site calls the variant \p To of a forwarder.
  void forwarded(llvm::Function &F, const Mark &Site, Holder In,
                 llvm::StringRef To);
  /// Warns of the frames that are too large. To be called when all are placed.
  void warnOfSizes(llvm::LLVMContext &Context);
  void elided(llvm::Function &F, const Mark &Site, const Elision &E);
  /// \p F is the coroutine called \p Symbol, a copy, or a part of it.
  void frame(llvm::Function &F, llvm::StringRef Symbol, uint64_t Bytes,
             uint64_t NestedBytes);
  /// Runs \p Split, which splits \p F, and records the variables in its frame.
  void split(llvm::Function &F, llvm::StringRef Symbol,
             llvm::ArrayRef<const llvm::Value *> Slots,
             llvm::function_ref<void()> Split);
  /// To be called before frame() is for \p Symbol.
  void noteRecycled(llvm::StringRef Symbol) { Recycled.insert(Symbol); }
  /// The function that \p Published describes needs \p Bytes. Unless
  /// \p Inner is null, its frame holds the slot of that call, which grows with
  /// its own bound.
  void overBound(llvm::LLVMContext &Context, const Mark &Published,
                 uint64_t Bytes, const Mark *Inner);
  /// Callers that rely on the bound in \p Published will not find it.
  void unpublished(llvm::LLVMContext &Context, const Mark &Published,
                   llvm::StringRef Why);
  /// \p Caller has an unmarked call, at \p At if that is known, to the
  /// coroutine that \p Callee describes.
  void unmarked(llvm::Function &Caller, const Location &At, const Mark &Callee);
  void fusion(llvm::Function &F, const Mark &Site, const FusionRemark &What);

private:
  struct TooLarge {
    Mark Site;
    Refusal Why;
  };

  bool isNew(const llvm::Twine &Key) { return Said.insert(Key.str()).second; }

  llvm::StringSet<> Said, Recycled;
  /// The instantiations of each call whose frames are over one limit.
  llvm::MapVector<std::string, std::vector<TooLarge>, llvm::StringMap<unsigned>>
      Sizes;
  Hotness Counts;
};

bool remarksEnabled(llvm::LLVMContext &Context);

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_MARKS_REPORTER_H
