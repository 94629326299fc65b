//===- Reporter.cpp - Warnings and remarks --------------------------------===//

#include "llvm-pass/marks/Reporter.h"
#include "llvm-pass/marks/FrameVariables.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Analysis/OptimizationRemarkEmitter.h"
#include "llvm/Demangle/Demangle.h"
#include "llvm/IR/DebugInfoMetadata.h"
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

/// Marks that a user could not tell apart have the same key.
static std::string keyOf(Mark Site) {
  Site.Id = 0;
  return Site.str();
}

static void note(LLVMContext &Context, const Location &At,
                 const std::string &Message) {
  if (At)
    Context.diagnose(Diagnostic(DS_Note, At, Message));
}

static void warn(LLVMContext &Context, const Mark &Site, const Refusal &R) {
  Wording W = wordWarning(Site, R);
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

void Reporter::warnOfSizes(LLVMContext &Context) {
  constexpr size_t MaxNotes = 8;
  for (auto &[Key, Calls] : Sizes.takeVector()) {
    sort(Calls, [](const TooLarge &A, const TooLarge &B) {
      return std::tie(B.Why.Bytes, A.Site.Caller, A.Site.Callee) <
             std::tie(A.Why.Bytes, B.Site.Caller, B.Site.Callee);
    });
    warn(Context, Calls.front().Site, Calls.front().Why);
    for (const auto &[Site, Why] : ArrayRef(Calls).take_front(MaxNotes)) {
      const Mark &Task = Why.Largest ? *Why.Largest : Site;
      bool IsUsersCall = Why.Largest && !Task.OriginAt;
      note(Context, IsUsersCall ? Task.At : Site.StartedAt,
           "'" + Task.Callee + "' is started here, and needs " +
               utostr(Why.Bytes) + " bytes");
    }
  }
}

/// The instantiations of a template share the call, and the calls in a macro
/// share the place. Given storage is sized for all that it is to hold.
static std::string warningKey(const Mark &Site, const Refusal &R) {
  return ("warning " + wordWarning(Site, R).Tag +
          (Site.At ? Site.At.str() : Site.Caller) +
          (R.OverCapacity ? " " + utostr(Site.Capacity)
                          : StringRef(Site.Callee).split('<').first.str()))
      .str();
}

void Reporter::watch(const MarkedModule &Marked) {
  for (const auto &[F, MF] : Marked) {
    if (!F->getContext().getDiagnosticsHotnessRequested())
      return;
    SmallVector<Hotness::KeyedCall> Calls;
    for (const CallSite &Site : MF.Sites)
      Calls.emplace_back(Site.Call, keyOf(Site.Info));
    Counts.watch(Calls);
  }
}

void Reporter::refused(Function &F, const Mark &Site, const Refusal &R,
                       Holder In) {
  LLVMContext &Context = F.getContext();
  // No unit can tell whether an exported function is called from outside.
  if (R.Guaranteed && !In.IsSilent &&
      (R.Why != Cause::Exported || Site.Options.Strict)) {
    std::string Key = warningKey(Site, R);
    if (R.Why == Cause::Size && isNew(Key + keyOf(Site) + Twine(R.Bytes)))
      Sizes[Key].push_back({Site, R});
    else if (R.Why != Cause::Size && isNew(Key))
      warn(Context, Site, R);
  }
  if (!remarksEnabled(Context))
    return;

  Wording W = wordRemark(Site, R);
  if (Site.Id && isNew("outcome " + Twine(Site.Id) + In.Variant + W.Reason))
    Record("Outcome")
        .number("Id", Site.Id)
        .text("Variant", In.Variant)
        .number("After", In.After)
        .text("Cause", W.RemarkName)
        .text("Reason", W.Reason)
        .text("Obstacle", W.Obstacle)
        .number("Bytes", R.Bytes)
        .flag("FrameStack", R.OnStack)
        .flag("Recycled", W.IsRecycled)
        .write(F);
  if (In.IsSilent || !isNew("missed " + keyOf(Site) + W.Reason))
    return;
  Counts.whenKnown(F, keyOf(Site), [=](Function &Here, auto Runs) {
    OptimizationRemarkMissed Remark(
        PassName, W.RemarkName, toRemarkLocation(*Here.getParent(), Site.At),
        &Here.getEntryBlock());
    Remark << "'" << ore::NV("Callee", Site.Callee) << "' not elided in '"
           << ore::NV("Caller", Site.Caller)
           << "': " << ore::NV("Reason", W.Reason) << ore::setExtraArgs();
    if (R.OnStack)
      Remark << ore::NV("FrameStack", true);
    if (W.IsRecycled)
      Remark << ore::NV("Recycled", true);
    if (Site.Id)
      Remark << ore::NV("Id", Site.Id);
    Remark.setHotness(Runs);
    Here.getContext().diagnose(Remark);
  });
}

void Reporter::forwarded(Function &F, const Mark &Site, Holder In,
                         StringRef To) {
  if (Site.Id)
    Record("Outcome")
        .number("Id", Site.Id)
        .text("Variant", In.Variant)
        .number("After", In.After)
        .text("Forwards", To)
        .write(F);
}

static void noteBound(LLVMContext &Context, const Mark &Published) {
  note(Context, Published.PolicyAt, "the bound is given here");
}

void Reporter::overBound(LLVMContext &Context, const Mark &Published,
                         uint64_t Bytes, const Mark *Inner) {
  if (!isNew("bound " + keyOf(Published)))
    return;
  std::string Message =
      Inner ? "can never fit its bound of " + utostr(Published.Bound) +
                  " bytes: it holds the slot of a call to '" + Inner->Callee +
                  "', which grows with that bound; give that call storage "
                  "with MUST_ELIDE_IN, wrap it in MUST_NOT_ELIDE, or remove "
                  "MUST_ELIDE_FRAME"
            : "needs " + utostr(Bytes) + " bytes, which is over its bound of " +
                  utostr(Published.Bound) +
                  "; shrink the frame, or raise MUST_ELIDE_FRAME";
  Context.diagnose(Diagnostic(DS_Error, Published.At,
                              "the frame of '" + Published.Callee + "' " +
                                  Message + " [must-elide-size]"));
  if (Inner)
    note(Context, Inner->At, "the call is here");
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
      !isNew("elided " + keyOf(Site) + E.CallerSymbol + E.CalleeSymbol +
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
  Counts.whenKnown(
      F, keyOf(Site),
      [=, Callee = E.CalleeSymbol.str(),
       Caller = E.CallerSymbol.str()](Function &Here, auto Runs) {
        OptimizationRemark Remark(PassName, "Elided",
                                  toRemarkLocation(*Here.getParent(), Site.At),
                                  &Here.getEntryBlock());
        Remark << "'" << ore::NV("Callee", Site.Callee)
               << "' elided: " << ore::NV("Bytes", E.Bytes) << " bytes "
               << Phrases[E.Place] << " '" << ore::NV("Caller", Site.Caller)
               << "', decided by " << ore::NV("Rule", DecidedBy)
               << ore::setExtraArgs()
               << ore::NV("Place", StringRef(Places[E.Place]))
               << ore::NV("CalleeSymbol", Callee)
               << ore::NV("CallerSymbol", Caller)
               << ore::NV("Offset", E.Offset);
        if (IsGiven)
          Remark << ore::NV("Capacity", Site.Capacity);
        if (E.IsBound)
          Remark << ore::NV("Bound", true);
        if (Site.Id)
          Remark << ore::NV("Id", Site.Id);
        Remark.setHotness(Runs);
        Here.getContext().diagnose(Remark);
      });
}

void Reporter::split(Function &F, StringRef Symbol,
                     ArrayRef<const Value *> Slots,
                     function_ref<void()> Split) {
  if (!FrameVariables::areWanted(F) || !isNew("variables " + Symbol))
    return Split();
  FrameVariables Variables(F, Slots);
  Split();
  Variables.record(Symbol);
}

void Reporter::follow(const std::shared_ptr<Reporter> &Self, PassBuilder &PB) {
  Hotness::follow({Self, &Self->Counts}, PB);
  FrameVariables::follow(PB);
}

void Reporter::frame(Function &F, StringRef Symbol, uint64_t Bytes,
                     uint64_t NestedBytes) {
  if (!remarksEnabled(F.getContext()) || !isNew("frame " + Symbol))
    return;
  DiagnosticLocation At;
  if (DISubprogram *Subprogram = F.getSubprogram())
    At = toRemarkLocation(
        *F.getParent(),
        locationIn(*Subprogram, Subprogram->getFile(), Subprogram->getLine()));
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
      !isNew("fusion " + keyOf(Site) + Name))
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
