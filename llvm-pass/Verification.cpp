//===- Verification.cpp - The option `verify` -----------------------------===//

#include "llvm-pass/Verification.h"
#include "llvm-pass/placing/Boundaries.h"
#include "llvm-pass/placing/Pins.h"
#include "llvm-pass/support/CoroIntrinsics.h"
#include "llvm-pass/support/Placeholders.h"
#include "llvm/IR/InstIterator.h"
#include "llvm/IR/Module.h"
#include "llvm/IR/Verifier.h"

using namespace llvm;

namespace must_elide {

/// Ends the compilation if \p Check writes anything.
static void runCheck(StringRef Stage, StringRef Name,
                     function_ref<void(raw_ostream &)> Check) {
  std::string Faults;
  raw_string_ostream OS(Faults);
  Check(OS);
  if (!Faults.empty())
    report_fatal_error("must-elide: '" + Name + "' is broken after " + Stage +
                           "; please report a bug\n" + Faults,
                       /*gen_crash_diag=*/false);
}

/// What is wrong with \p Call, which waits for slot number \p Id, if anything.
static StringRef faultOfPendingCall(const CallBase &Call, unsigned Id,
                                    const SlotTable &Table) {
  if (Id >= Table.Slots.size())
    return "a call waits for a slot that has no record";
  const Slot &Info = Table.Slots[Id];
  if (Info.Site.isLasting())
    return "";
  const Function &F = *Call.getFunction();
  if (!isPinned(F))
    return "a call waits for a slot in a function that may be inlined";
  if (Info.ForwardedBy ? slotOf(Call) != ownSlot(F)
                       : !isa<AllocaInst>(slotOf(Call)))
    return "a call has lost the stand-in for its slot";
  return "";
}

static void checkWorkInProgress(const Function &F, const SlotTable &Table,
                                raw_ostream &OS) {
  bool IsUnsplit = F.isPresplitCoroutine();
  if (!IsUnsplit && Table.Waiting.unsplit(const_cast<Function &>(F)))
    OS << "a coroutine was split before its slots had sizes\n";
  for (const Instruction &I : instructions(F)) {
    StringRef Fault;
    if (std::optional<unsigned> Id = pendingSlot(I))
      Fault = faultOfPendingCall(cast<CallBase>(I), *Id, Table);
    else if (!IsUnsplit && isIntrinsic(&I, Intrinsic::coro_suspend))
      Fault = "a suspension stands outside an unsplit coroutine";
    if (!Fault.empty())
      OS << Fault << "\n" << I << "\n";
  }
}

void verifyAfter(StringRef Stage, const Function &F, const SlotTable &Table) {
  runCheck(Stage, F.getName(), [&](raw_ostream &OS) {
    if (!verifyFunction(F, &OS))
      checkWorkInProgress(F, Table, OS);
  });
}

void verifyAfter(StringRef Stage, const Module &M, const SlotTable &Table) {
  runCheck(Stage, M.getName(), [&](raw_ostream &OS) {
    if (!verifyModule(M, &OS))
      for (const Function &F : M)
        checkWorkInProgress(F, Table, OS);
  });
}

void verifyFinished(StringRef Stage, const Module &M) {
  runCheck(Stage, M.getName(), [&](raw_ostream &OS) {
    verifyModule(M, &OS);
    for (const GlobalValue &Global : M.global_values()) {
      const auto *F = dyn_cast<Function>(&Global);
      if (isPlaceholder(Global) ||
          (F && (isPinned(*F) || holdsUnfinishedWork(*F) ||
                 any_of(instructions(*F), isBoundary))))
        OS << "'" << Global.getName() << "' is unfinished\n";
    }
  });
}

} // namespace must_elide
