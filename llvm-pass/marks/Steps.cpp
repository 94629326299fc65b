//===- Steps.cpp - The changes that a user can leave out ------------------===//

#include "llvm-pass/marks/Steps.h"
#include "llvm-pass/marks/Reporter.h"
#include "llvm/ADT/Statistic.h"
#include "llvm/IR/OptBisect.h"
#include "llvm/Support/Debug.h"
#include "llvm/Support/raw_ostream.h"

using namespace llvm;

namespace must_elide {

namespace {
struct StepInfo {
  /// The callee's name follows this.
  StringLiteral Action;
  /// Unlike STATISTIC, this type also counts in a release build of LLVM.
  TrackingStatistic Taken;
};
} // namespace

static StepInfo &infoOf(Step Kind) {
  static StepInfo Steps[] = {
      {"elide the call to",
       {PassName, "NumElided", "Calls sent to a slot or to the frame stack"}},
      {"publish", {PassName, "NumPublished", "Functions published"}},
      {"recycle the frames of",
       {PassName, "NumRecycled", "Coroutines recycled"}},
      {"inline the ramp of",
       {FusePassName, "NumRamps", "Ramps tried for inlining"}},
      {"call directly the parts of",
       {FusePassName, "NumOccupants", "Slots whose coroutine is known"}},
      {"guess the handle of",
       {FusePassName, "NumHandles", "Handles guessed to name a slot"}},
      {"describe the awaiter of",
       {FusePassName, "NumAwaiters", "Awaiters examined"}},
      {"make a stream function for",
       {FusePassName, "NumStreams", "Stream functions tried"}},
      {"fuse the await of", {FusePassName, "NumFused", "Awaits fused"}},
      {"copy the code after the await of",
       {FusePassName, "NumContinuations", "Continuations tried for copying"}},
      {"read awaiters first in",
       {FusePassName, "NumEarlyReads", "Coroutines that read awaiters first"}},
      {"make a start or step function for",
       {FusePassName, "NumChildren", "Coroutines prepared as children"}},
      {"forward the frame's loads in",
       {FusePassName, "NumForwarded", "Coroutines with loads forwarded"}},
      {"propagate known values in",
       {FusePassName, "NumPropagated", "Coroutines with values propagated"}},
      {"separate the paths that wait in",
       {FusePassName, "NumSeparated", "Coroutines tried for separating waits"}},
      {"peel the loops around streams in",
       {FusePassName, "NumPeeled", "Coroutines tried for peeling"}},
      {"sink the frame's stores in",
       {FusePassName, "NumSunk", "Coroutines with stores sunk"}},
      {"loop on the recursion of",
       {FusePassName, "NumLoops", "Recursions tried as loops"}},
      {"spare saved registers in",
       {FusePassName, "NumSpared", "Coroutines with registers spared"}}};
  static_assert(std::size(Steps) == size_t(Step::SpareRegisters) + 1);
  return Steps[size_t(Kind)];
}

static std::string describe(Step Kind, const Mark &Subject) {
  std::string Text = Subject.At ? Subject.At.str() + ": " : "";
  Text += (infoOf(Kind).Action + " '" + Subject.Callee + "'").str();
  if (!Subject.SkipName.empty())
    Text += " [skip=" + Subject.SkipName + "]";
  return Text;
}

bool StepGate::allows(Step Kind, const Mark &Subject) {
  if (Subject.Skipped)
    return false;
  ++Count;
  bool Allowed = !Limit || Count <= *Limit;
  auto Print = [&](raw_ostream &OS) {
    OS << PassName << ": " << (Allowed ? "running" : "NOT running") << " step "
       << Count << ": " << describe(Kind, Subject) << "\n";
  };
  if (Limit)
    Print(errs());
  else
    DEBUG_WITH_TYPE(PassName, Print(dbgs()));

  // Where frames live is promised, so LLVM's limit is for fusion alone.
  if (OptPassGate &Gate = Context->getOptPassGate();
      Allowed && Kind > Step::Recycle && Gate.isEnabled())
    Allowed = Gate.shouldRunPass(FusePassName, describe(Kind, Subject));
  if (Allowed)
    ++infoOf(Kind).Taken;
  return Allowed;
}

} // namespace must_elide
