//===- Stacker.cpp - The frame stack's stage ------------------------------===//

#include "llvm-pass/placing/Stacker.h"
#include "llvm-pass/placing/Publishing.h"
#include "llvm-pass/placing/SharedEntry.h"
#include "llvm-pass/support/Functions.h"
#include "llvm-pass/support/Placeholders.h"
#include "llvm/IR/Module.h"

using namespace llvm;

namespace must_elide {

Stacker::Stacker(Module &M, const MarkOptions &Options, Reporter &Report)
    : Heap(M, Options.Allocator), Memory(M, Heap), Calls(Memory),
      UsesExceptions(usesExceptions(M)), Report(Report) {}

const StackedCoroutine &Stacker::of(const Coroutine &C) const {
  static const StackedCoroutine Unstacked;
  const auto *Found = Coroutines.find(&C);
  return Found == Coroutines.end() ? Unstacked : Found->second;
}

void Stacker::beforeSplit(Function &F, const Coroutine &C, bool Optimize) {
  if (StackedCoroutine &Info = of(C); Info.SharesEntry && Optimize)
    Info.Allocation = findPlainAllocation(F);
}

static bool fitsStack(const Module &M, const Extent &Frame, uint64_t Limit) {
  return Frame.Size <= Limit && Frame.Alignment <= stackAlignment(M);
}

void Stacker::afterSplit(Function &Ramp, const Coroutine &C) {
  const StackedCoroutine &Info = of(C);
  if (Info.TakesRoom && C.Ramp && C.Resume)
    publishCompletion(cast<Function>(*C.Resume));
  for (const auto &[Site, In] : Info.RecursiveCalls) {
    Refusal Why{Cause::Recursive};
    Why.OnStack = fitsStack(*Ramp.getParent(), C.Frame, awaitedLimit(Site));
    Why.Bytes = Why.OnStack ? 0 : C.Frame.Size;
    Report.refused(Ramp, Site, Why, In);
  }
}

void Stacker::finish(Module &M) {
  resolveRooms(M);
  for (const auto &[C, Info] : Coroutines) {
    if (!Info.RecursiveBytes || !C->Ramp->Needs)
      continue;
    // The ordinary call to a coroutine that has no frame allocates nothing.
    uint64_t Bytes = alignTo(C->Frame.Size, stackAlignment(M));
    bool Fits = Bytes && fitsStack(M, C->Frame, Info.RecursiveLimit);
    settleBytes(Info.RecursiveBytes,
                Fits ? std::min<uint64_t>(Bytes, NeverFits) : NeverFits);
  }
  for (const Publication &P : Publications)
    finishPublishing(P, *this, Report, M);
}

} // namespace must_elide
