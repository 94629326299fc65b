//===- Placer.cpp - Sizing slots, callees first ---------------------------===//

#include "llvm-pass/placing/Placer.h"
#include "llvm-pass/placing/GivenStorage.h"
#include "llvm-pass/placing/LastingSlots.h"
#include "llvm-pass/placing/Pins.h"
#include "llvm-pass/placing/Ramps.h"
#include "llvm-pass/placing/SharedBytes.h"
#include "llvm-pass/support/Calls.h"
#include "llvm-pass/support/CoroIntrinsics.h"
#include "llvm-pass/support/Functions.h"
#include "llvm/IR/Module.h"

using namespace llvm;

namespace must_elide {

void reportStockFrame(Function &F, Reporter &Report) {
  StringRef Symbol = F.getName();
  if (F.isDeclaration() || F.arg_size() != 1 ||
      !Symbol.consume_back(".resume") || Symbol.ends_with(".heap") ||
      Symbol.ends_with(".elidable"))
    return;
  Report.frame(F, Symbol, F.getParamDereferenceableBytes(0), 0);
}

Placer::Placer(Module &M, std::unique_ptr<SlotTable> Table, Reporter &Report)
    : Table(std::move(Table)), Report(Report), Context(M.getContext()),
      UsesExceptions(usesExceptions(M)) {}

bool Placer::placeReadySlots(Function &F, bool Optimize,
                             SmallVectorImpl<PlacedCall> &Placed) {
  Agenda &Waiting = Table->Waiting;
  assert(Waiting.next(F) == Task::PlaceSlots && "it has no slots to place");
  PlacedCallee *Variant = Waiting.lookup(F).Callee;
  bool Changed = false;
  if (Variant) {
    if (SlotArea Forwarded(F, Variant, *Table, Report); Forwarded.isReady()) {
      Forwarded.place(Optimize, Placed);
      Waiting.finish(F, Task::PlaceSlots);
      Changed = true;
    }
  }

  SlotArea Local(F, nullptr, *Table, Report);
  if (!Local.isReady())
    return Changed;
  if (!Local.empty()) {
    Local.place(Optimize, Placed);
    if (Coroutine *Parent = Waiting.unsplit(F))
      Nested[Parent] = Local.takeSized();
    Changed = true;
  }
  if (Waiting.lookup(F).Callee)
    return Changed;
  unpin(F);
  return true;
}

/// The bytes that \p Slots will take of a frame. To be called just before their
/// coroutine is split, which erases the allocas of those that are left.
static uint64_t nestedBytes(MutableArrayRef<SizedSlot> Slots) {
  SmallVector<LayoutItem *> Items;
  for (SizedSlot &S : Slots)
    if (S.Storage)
      Items.push_back(&S.Item);
  return layOut(Items).Size;
}

/// CoroSplit leaves behind the allocas that it has moved into the frame, and at
/// -O0 they would take their size of the ramp's stack.
static void eraseUnusedAllocas(Function &F) {
  for (Instruction &I : make_early_inc_range(F.getEntryBlock()))
    if (isa<AllocaInst>(I) && I.use_empty() && !I.isUsedByMetadata())
      I.eraseFromParent();
}

/// A resume function inherits `nounwind` from a noexcept coroutine. But it
/// tail-calls other coroutines, whose exceptions belong to its caller.
static void allowExceptionsFromTransfers(Function &Resume) {
  if (any_of(Resume,
             [](BasicBlock &BB) { return BB.getTerminatingMustTailCall(); }))
    Resume.removeFnAttr(Attribute::NoUnwind);
}

void Placer::split(Function &F, bool Optimize, bool FlagsAllReleases,
                   function_ref<void()> RunCoroSplit) {
  assert(Table->Waiting.next(F) == Task::Split &&
         "its slots have no sizes yet");
  Coroutine &Info = *Table->Waiting.finish(F, Task::Split).Of;
  if (Info.Ramp)
    guardReleases(F, FlagsAllReleases);
  if (Info.KeepsHeap)
    for (User *U : F.users())
      if (auto *Call = dyn_cast<CallBase>(U))
        dropElisionHint(*Call);
  uint64_t NestedBytes = nestedBytes(Nested[&Info]);
  SmallVector<const Value *> Slots;
  for (const SizedSlot &S : Nested[&Info])
    Slots.push_back(S.Storage);
  Nested.erase(&Info);
  auto Split = [&] { Report.split(F, Info.Symbol, Slots, RunCoroSplit); };

  // Only an optimising CoroSplit lets variables share bytes.
  if (Optimize)
    splitWithBoundaries(F, Split);
  else
    Split();

  eraseUnusedAllocas(F);
  CoroProtocol Protocol = CoroProtocol::find(F);
  // LLVM 22 passes over one whose allocation is sure to fail, and so has no
  // frame.
  assert((!F.isPresplitCoroutine() || !Protocol.Begin) &&
         "CoroSplit has left it out");
  F.setSplittedCoroutine();
  Extent &Frame = Info.Frame;
  if (Function *Resume = Protocol.part(CoroProtocol::Resume)) {
    Frame = {Resume->getParamDereferenceableBytes(0),
             Resume->getParamAlign(0).valueOrOne(),
             {0}};
    assert(Frame.Size && "CoroSplit no longer states the size of a frame");
    Info.Resume = Resume;
    Info.Destroy = Protocol.part(CoroProtocol::Destroy);
    Info.Cleanup = Protocol.part(CoroProtocol::Cleanup);
    if (UsesExceptions)
      allowExceptionsFromTransfers(*Resume);
  }
  if (Info.Ramp) {
    uint64_t Bytes = Info.Ramp->IsChecked
                         ? capacityFor(Frame, F.getDataLayout())
                         : Frame.Size;
    resolveReleaseGuards(*F.getParent(), Bytes > Info.NeverAllocatedUpTo);
    Info.Ramp->Needs = Frame;
    for (const WeakVH &Part : {Info.Resume, Info.Cleanup})
      if (Part && !Optimize)
        Unfolded.push_back(Part);
  }
  Report.frame(F, Info.Symbol, Frame.Size,
               NestedBytes < Frame.Size ? NestedBytes : 0);
}

void Placer::finish() {
  placeLastingSlots(*Table, Report);
  Report.warnOfSizes(Context);
  for (Value *Part : Unfolded)
    if (Part)
      foldConstantBranches(cast<Function>(*Part));
  for (Value *Added : Table->Added)
    if (Added)
      cast<Function>(Added)->setLinkage(GlobalValue::InternalLinkage);
}

bool Placer::hasWorkLeft(Module &M) const {
  return any_of(M, [&](Function &F) {
    return is_contained({Task::BuildRamp, Task::PlaceSlots, Task::Split},
                        Table->Waiting.next(F));
  });
}

} // namespace must_elide
