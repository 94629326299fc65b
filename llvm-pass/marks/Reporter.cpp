//===- Reporter.cpp - Warnings and remarks --------------------------------===//

#include "llvm-pass/marks/Reporter.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Analysis/OptimizationRemarkEmitter.h"
#include "llvm/Demangle/Demangle.h"
#include "llvm/IR/DIBuilder.h"
#include "llvm/IR/DiagnosticPrinter.h"
#include "llvm/IR/Module.h"

using namespace llvm;

namespace must_elide {

int Diagnostic::kind() {
  static const int Kind = getNextAvailablePluginDiagnosticKind();
  return Kind;
}

void Diagnostic::print(DiagnosticPrinter &Printer) const {
  if (At)
    Printer << At.str() << ": ";
  Printer << Message;
}

char LocatedError::ID;

void reportError(LLVMContext &Context, Error E) {
  handleAllErrors(
      std::move(E),
      [&](const LocatedError &Located) {
        Context.diagnose(Diagnostic(DS_Error, Located.At, Located.message()));
      },
      [&](const ErrorInfoBase &Other) {
        Context.diagnose(Diagnostic(DS_Error, {}, Other.message()));
      });
}

bool remarksEnabled(LLVMContext &Context) {
  return OptimizationRemarkEmitter::allowExtraAnalysis(Context, PassName);
}

namespace {
struct Wording {
  StringRef RemarkName;
  StringRef Tag;
  std::string Reason;
  std::string Advice;
};
} // namespace

static Wording word(const Mark &Site, const Refusal &R) {
  switch (R.Why) {
  case Cause::Never:
    if (Site.Decision == Policy::Never && Site.DecidedBy == Rule::Option)
      return {"Never", "", "never= names its type", ""};
    return {"Never", "",
            Site.Decision == Policy::Never && Site.DecidedBy != Rule::Macro
                ? "its policy says 'never'"
                : "MUST_NOT_ELIDE says 'never'",
            ""};
  case Cause::May:
    return {"May", "", "it is 'may', so the optimiser chooses", ""};
  case Cause::NotAwaited:
    return {"NotAwaited", "",
            "it is not the operand of co_await, so the optimiser chooses", ""};
  case Cause::Recursive:
    return {"Recursive", "recursive",
            "it is recursive, so its frame would contain itself",
            "wrap one call on the cycle in MUST_NOT_ELIDE"};
  case Cause::Unreachable:
    return {"Unreachable", "unreachable",
            "it has no definition in this translation unit",
            "define it here or in a header, declare it with "
            "MUST_ELIDE_FRAME(BYTES), or wrap the call in MUST_NOT_ELIDE"};
  case Cause::Indirect:
    if (Site.Bound && !Site.Indirect)
      return {"Indirect", "indirect",
              "its name stands for other code, which the bound does not reach",
              "call the definition itself, or wrap the call in MUST_NOT_ELIDE"};
    if (Site.Bound)
      return {"Indirect", "indirect",
              "the call is virtual, and with this target and these flags an "
              "overrider cannot publish its frame",
              "make the function final, or wrap the call in MUST_NOT_ELIDE"};
    return {"Indirect", "indirect",
            "the call is indirect, so the callee is unknown",
            "call the function by name, make a virtual one final or declare it "
            "with MUST_ELIDE_FRAME(BYTES), or wrap the call in "
            "MUST_NOT_ELIDE"};
  case Cause::Escape:
    if (Site.Unproved)
      return {"Escape", "escape",
              "the coroutine is not proved to end before its frame does",
              "wrap the call in MUST_ELIDE if it does, or else in "
              "MUST_NOT_ELIDE"};
    return {"Escape", "escape", "the returned object would outlive its frame",
            Site.Advice + (Site.Advice.empty() ? "" : ", or ") +
                "wrap the call in MUST_NOT_ELIDE"};
  case Cause::Size:
    if (R.IsCold)
      return {"Size", "size",
              "the call is cold, and its frame of " + utostr(R.Bytes) +
                  " bytes is over " + utostr(ColdLimit),
              ""};
    if (R.OverCapacity)
      return {"Size", "size",
              "its frame needs " + utostr(R.Bytes) +
                  " bytes, and the given storage has " + utostr(Site.Capacity),
              "shrink the frame, or enlarge the must_elide_storage"};
    return {"Size", "size",
            "its frame of " + utostr(R.Bytes) + " bytes is over " +
                (R.Guaranteed
                     ? "max-frame=" + utostr(Site.Options.MaxFrame)
                     : "awaited-limit=" + utostr(Site.Options.AwaitedLimit)),
            "shrink the frame, raise -fplugin-arg-must_elide-max-frame, or "
            "wrap the call in MUST_NOT_ELIDE"};
  case Cause::Exported:
    return {"Exported", "escape",
            "'" + Site.Caller +
                "' returns it, and has no frame to borrow when it is called "
                "through a pointer or from another translation unit",
            "make that function static or inline and call it by name, or wrap "
            "the call in MUST_NOT_ELIDE"};
  case Cause::InAlloca:
    return {"Unreachable", "unreachable",
            "this ABI builds its arguments in a block that no slot can follow",
            "pass its class objects by reference, or wrap the call in "
            "MUST_NOT_ELIDE"};
  case Cause::Skipped:
    return {"Skipped", "skipped",
            Site.Skipped ? "skip= names the function that it stands in"
                         : "it is past the last step that bisect= allows",
            "remove that option, or wrap the call in MUST_NOT_ELIDE"};
  case Cause::NoCoroutine:
    return {"May", "policy",
            "it is not a coroutine, and returns no call that could be elided",
            "remove MUST_ELIDE"};
  }
  llvm_unreachable("unknown cause");
}

/// Remarks take their place from debug info, which \p M need not have.
static DiagnosticLocation toRemarkLocation(Module &M, const Location &At) {
  if (!At)
    return {};
  DIBuilder Builder(M);
  DIFile *File = Builder.createFile(At.File, "");
  DISubprogram *Scope =
      Builder.createFunction(File, "", "", File, At.Line, nullptr, At.Line);
  return DebugLoc(DILocation::get(M.getContext(), At.Line, At.Column, Scope));
}

static void note(LLVMContext &Context, const Location &At,
                 const std::string &Message) {
  if (At)
    Context.diagnose(Diagnostic(DS_Note, At, Message));
}

void Reporter::warn(LLVMContext &Context, const Mark &Site, const Refusal &R) {
  Wording W = word(Site, R);
  // The instantiations of a template share the call, and the calls in a macro
  // share the place.
  if (!isNew("warning " + W.Tag + (Site.At ? Site.At.str() : Site.Caller) +
             StringRef(Site.Callee).split('<').first))
    return;
  Context.diagnose(Diagnostic(
      Site.Options.Strict ? DS_Error : DS_Warning, Site.At,
      ("cannot elide the call to '" + Site.Callee + "': " + W.Reason + "; " +
       W.Advice + " [must-elide-" + W.Tag + "]")
          .str()));
  note(Context, Site.OriginAt, "the call is here, in a system header");
  if (R.Why == Cause::Escape)
    note(Context, Site.EscapeAt, Site.Escape);
  if (Site.Decision == Policy::Always)
    note(Context, Site.PolicyAt, "this policy says 'always'");
}

void Reporter::refused(Function &F, const Mark &Site, const Refusal &R) {
  LLVMContext &Context = F.getContext();
  // No unit can tell whether an exported function is called from outside.
  if (R.Guaranteed && (R.Why != Cause::Exported || Site.Options.Strict))
    warn(Context, Site, R);
  if (!remarksEnabled(Context))
    return;

  Wording W = word(Site, R);
  if (R.OnStack)
    W.Reason += "; it uses the frame stack";
  else if (R.Why == Cause::Recursive && R.Bytes)
    W.Reason +=
        R.Bytes > Site.Options.AwaitedLimit
            ? ", and " + word(Site, {Cause::Size, false, R.Bytes}).Reason
            : ", and that needs more alignment than the frame stack has";
  // A lost `always` behaves as `never`.
  bool IsRecycled =
      Site.Recycled && !R.OnStack && !R.Guaranteed && R.Why != Cause::Never;
  if (IsRecycled)
    W.Reason += "; its frame is recycled";
  if (!isNew("missed " + Site.str() + W.Reason))
    return;
  OptimizationRemarkMissed Remark(PassName, W.RemarkName,
                                  toRemarkLocation(*F.getParent(), Site.At),
                                  &F.getEntryBlock());
  Remark << "'" << ore::NV("Callee", Site.Callee) << "' not elided in '"
         << ore::NV("Caller", Site.Caller)
         << "': " << ore::NV("Reason", W.Reason);
  if (R.OnStack)
    Remark << ore::setExtraArgs() << ore::NV("FrameStack", true);
  else if (IsRecycled)
    Remark << ore::setExtraArgs() << ore::NV("Recycled", true);
  Context.diagnose(Remark);
}

static void noteBound(LLVMContext &Context, const Mark &Published) {
  note(Context, Published.PolicyAt, "the bound is given here");
}

void Reporter::overBound(LLVMContext &Context, const Mark &Published,
                         uint64_t Bytes) {
  if (!isNew("bound " + Published.str()))
    return;
  Context.diagnose(Diagnostic(
      DS_Error, Published.At,
      "the frame of '" + Published.Callee + "' needs " + utostr(Bytes) +
          " bytes, which is over its bound of " + utostr(Published.Bound) +
          "; shrink the frame, or raise MUST_ELIDE_FRAME [must-elide-size]"));
  noteBound(Context, Published);
}

void Reporter::unpublished(LLVMContext &Context, const Mark &Published,
                           StringRef Why) {
  if (!isNew("unpublished " + Published.At.str() + Published.Callee))
    return;
  Context.diagnose(
      Diagnostic(Published.Options.Strict ? DS_Error : DS_Warning, Published.At,
                 ("the bound of '" + Published.Callee +
                  "' cannot serve the callers that do not see it: " + Why +
                  " [must-elide-indirect]")
                     .str()));
  noteBound(Context, Published);
}

void Reporter::unmarked(Function &Caller, const Location &At,
                        const Mark &Callee) {
  std::string Message =
      "cannot elide the call to '" + Callee.Callee + "' in '" +
      demangle(Caller.getName()) +
      "': the plugin did not find the call, so no policy was applied to it; "
      "move it into an ordinary function, and please report a bug "
      "[must-elide-policy]";
  if (!isNew(At.str() + Message))
    return;
  LLVMContext &Context = Caller.getContext();
  Context.diagnose(
      Diagnostic(Callee.Options.Strict ? DS_Error : DS_Warning, At, Message));
  note(Context, Callee.At, "the coroutine is defined here");
}

static StringRef describe(Rule R) {
  switch (R) {
  case Rule::Promise:
    return "must_elide()";
  case Rule::Arguments:
    return "must_elide(args...)";
  case Rule::Macro:
    return "MUST_ELIDE";
  case Rule::Awaited:
    return "the awaited rule";
  case Rule::Option:
    return "always=";
  }
  llvm_unreachable("unknown rule");
}

void Reporter::elided(Function &F, const Mark &Site, const Elision &E) {
  if (!remarksEnabled(F.getContext()) ||
      !isNew("elided " + Site.str() + E.CallerSymbol + E.CalleeSymbol +
             Twine(E.Offset)))
    return;
  static constexpr StringLiteral Places[] = {"stack",  "frame",  "forwarded",
                                             "static", "thread", "given"};
  static constexpr StringLiteral Phrases[] = {"on the stack of",
                                              "in the frame of",
                                              "forwarded by",
                                              "in static storage of",
                                              "in thread-local storage of",
                                              "in storage given by"};
  bool IsGiven = E.Place == Elision::Given;
  StringRef DecidedBy = IsGiven ? "MUST_ELIDE_IN" : describe(E.DecidedBy);
  OptimizationRemark Remark(PassName, "Elided",
                            toRemarkLocation(*F.getParent(), Site.At),
                            &F.getEntryBlock());
  Remark << "'" << ore::NV("Callee", Site.Callee)
         << "' elided: " << ore::NV("Bytes", E.Bytes) << " bytes "
         << Phrases[E.Place] << " '" << ore::NV("Caller", Site.Caller)
         << "', decided by " << ore::NV("Rule", DecidedBy)
         << ore::setExtraArgs() << ore::NV("Place", StringRef(Places[E.Place]))
         << ore::NV("CalleeSymbol", E.CalleeSymbol)
         << ore::NV("CallerSymbol", E.CallerSymbol)
         << ore::NV("Offset", E.Offset);
  if (IsGiven)
    Remark << ore::NV("Capacity", Site.Capacity);
  if (E.IsBound)
    Remark << ore::NV("Bound", true);
  F.getContext().diagnose(Remark);
}

void Reporter::frame(Function &F, StringRef Symbol, uint64_t Bytes,
                     uint64_t NestedBytes) {
  if (!remarksEnabled(F.getContext()) || !isNew("frame " + Symbol))
    return;
  DiagnosticLocation At;
  if (DISubprogram *Subprogram = F.getSubprogram())
    At = toRemarkLocation(*F.getParent(), {Subprogram->getFilename().str(),
                                           Subprogram->getLine(), 1});
  OptimizationRemarkAnalysis Remark(PassName, "Frame", At, &F.getEntryBlock());
  Remark << "frame of '" << ore::NV("Coroutine", demangle(Symbol)) << "' is "
         << ore::NV("Bytes", Bytes) << " bytes, of which "
         << ore::NV("NestedBytes", NestedBytes) << " bytes are nested frames";
  bool IsRecycled = Recycled.contains(Symbol);
  if (IsRecycled)
    Remark << "; on the heap it is recycled";
  Remark << ore::setExtraArgs() << ore::NV("Symbol", Symbol);
  if (IsRecycled)
    Remark << ore::NV("Recycled", true);
  F.getContext().diagnose(Remark);
}

void Reporter::fusion(Function &F, const Mark &Site, const FusionRemark &What) {
  auto [Name, Reason, IsFused] = What;
  if (!OptimizationRemarkEmitter::allowExtraAnalysis(F.getContext(),
                                                     FusePassName) ||
      !isNew("fusion " + Site.str() + Name))
    return;
  auto Say = [&, Reason = Reason](auto Remark, StringRef Verb) {
    Remark << "'" << ore::NV("Callee", Site.Callee) << Verb
           << ore::NV("Caller", Site.Caller)
           << "': " << ore::NV("Reason", Reason);
    F.getContext().diagnose(Remark);
  };
  DiagnosticLocation At = toRemarkLocation(*F.getParent(), Site.At);
  if (IsFused)
    Say(OptimizationRemark(FusePassName, Name, At, &F.getEntryBlock()),
        "' fused with '");
  else
    Say(OptimizationRemarkMissed(FusePassName, Name, At, &F.getEntryBlock()),
        "' not fused with '");
}

} // namespace must_elide
