//===- RunAlone.cpp - One transform of fusion as a pass of its own --------===//

#include "llvm-pass/fusing/RunAlone.h"
#include "llvm-pass/fusing/AwaitTags.h"
#include "llvm-pass/fusing/Awaiters.h"
#include "llvm-pass/fusing/Continuation.h"
#include "llvm-pass/fusing/Facts.h"
#include "llvm-pass/fusing/HiddenLocals.h"
#include "llvm-pass/fusing/Inlining.h"
#include "llvm-pass/fusing/Neighbours.h"
#include "llvm-pass/fusing/Optimize.h"
#include "llvm-pass/fusing/Peeling.h"
#include "llvm-pass/fusing/Recursion.h"
#include "llvm-pass/fusing/Registers.h"
#include "llvm-pass/fusing/StackUse.h"
#include "llvm-pass/marks/Reporter.h"
#include "llvm-pass/support/Reachable.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/IR/Module.h"

using namespace llvm;

namespace must_elide {

namespace {
/// What a transform works on.
struct Job {
  Function &F;
  Facts Known;
  FunctionAnalysisManager &FAM;

  FusedOptimizer optimizer() const {
    return {F, Known.Resume, F.getParamDereferenceableBytes(0), FAM};
  }
};

/// Returns what is wrong with a job, or null.
using Requirement = const char *(*)(const Job &);

struct Transform {
  StringLiteral Name;
  Requirement Requires;
  void (*Run)(const Job &);
};

class RunAlonePass : public PassInfoMixin<RunAlonePass> {
public:
  explicit RunAlonePass(const Transform &Chosen) : Chosen(&Chosen) {}
  static bool isRequired() { return true; }
  PreservedAnalyses run(Module &M, ModuleAnalysisManager &AM);

private:
  Error runOn(Function &F, FunctionAnalysisManager &FAM) const;

  const Transform *Chosen;
};
} // namespace

static const char *wellFormedTags(const Job &J) {
  return all_of(AwaitTag::findAll(J.F),
                [](const AwaitTag &Tag) { return Tag.isWellFormed(); })
             ? nullptr
             : "the tag of an await must be a void call with a pointer, an i32 "
               "constant and an i64 constant";
}

static const char *unsplit(const Job &J) {
  return J.F.isPresplitCoroutine() ? wellFormedTags(J)
                                   : "it must be an unsplit coroutine";
}

static const char *resumeFunction(const Job &J) {
  return hasResumeType(J.F) ? nullptr
                            : "it must be split, and of type 'void (ptr)'";
}

static const char *variant(const Job &J) {
  return hasVariantType(J.F) ? nullptr
                             : "it must be split, and of type 'ptr (ptr)'";
}

static const char *resumeOrVariant(const Job &J) {
  if (!hasResumeType(J.F) && !hasVariantType(J.F))
    return "it must be split, and of type 'void (ptr)' or 'ptr (ptr)'";
  return J.Known.Resume ? nullptr : "the fact 'resume' is missing";
}

static const char *parentOfChild(const Job &J) {
  if (const char *Problem = resumeFunction(J))
    return Problem;
  if (!J.Known.Child)
    return "the fact 'child' is missing";
  if (!localBytes(J.F))
    return "its locals must have a fixed size";
  ReachedBlocks Reached;
  addReachable(J.F.getEntryBlock(), Reached);
  return Reached.size() == J.F.size() ? wellFormedTags(J)
                                      : "all of its blocks must be reachable";
}

static const char *parentOfStart(const Job &J) {
  if (const char *Problem = parentOfChild(J))
    return Problem;
  return J.Known.Child->IsStart ? nullptr : "its child needs a start function";
}

static const char *taggedResume(const Job &J) {
  const char *Problem = resumeFunction(J);
  return Problem ? Problem : wellFormedTags(J);
}

static const char *consumer(const Job &J) {
  return J.Known.Stages.empty() ? "the fact 'stage' is missing" : nullptr;
}

static const char *anyFunction(const Job &) { return nullptr; }

static const char *loopOverFrames(const Job &J) {
  if (const char *Problem = resumeOrVariant(J))
    return Problem;
  return findFrameVariable(J.F)
             ? nullptr
             : "its entry must lead to a loop whose only phi is the frame, and "
               "which is the first successor of each branch back";
}

static void describeAwaiters(const Job &J) {
  for (const AwaitTag &Tag : AwaitTag::findAll(J.F))
    Tag.describeAwaiter();
}

static void makeStart(const Job &J) {
  if (canReturnNext(J.F))
    createStart(J.F, J.Known.First).setMetadata(FactsKind, nullptr);
}

static void makeStep(const Job &J) {
  if (canReturnNext(J.F) && hasTransfers(J.F))
    outlineStep(J.F);
}

template <bool CopyContinuations> static void fuseAwaits(const Job &J) {
  std::optional<Dispatch> Entry = Dispatch::find(J.F);
  SmallVector<std::pair<AwaitTag, CallInst *>> Tags;
  for (AwaitTag &Tag : AwaitTag::findAll(J.F))
    Tags.emplace_back(Tag, Tag.findIndex(Entry) && Tag.moveToTransfer()
                               ? Tag.transfer()
                               : nullptr);

  HandOverFuser HandOvers(J.F);
  SmallVector<HandOver> Fused;
  for (auto &[Tag, Transfer] : Tags) {
    if (Transfer && HandOvers.canJumpTo(Tag.index()))
      Fused.push_back(
          HandOvers.fuse(*Transfer, Tag.index(), Tag.slot(), *J.Known.Child));
    Tag.erase();
  }
  if (Fused.empty())
    return;
  NoEarlyReads Careful(J.F);
  if (CopyContinuations)
    for_each(Fused, copyContinuation);
}

template <bool Separate> static void fuseResumptions(const Job &J) {
  std::optional<Dispatch> Entry = Dispatch::find(J.F);
  for (AwaitTag &Tag : AwaitTag::findAll(J.F)) {
    if (CallBase *Resumption = Tag.resumption())
      fuseResumption(*Resumption, Tag.slot(), *J.Known.Child);
    if (Separate && Entry)
      separateResumption(*Entry, Tag.index(), Tag.block(), Tag.slot());
    Tag.erase();
  }
}

static void separateWaitPaths(const Job &J) {
  SmallVector<int64_t> Slots;
  for (const AwaitTag &Tag : AwaitTag::findAll(J.F))
    if (std::optional<int64_t> Offset =
            offsetInFrame(Tag.slot(), *J.F.getArg(0), J.F.getDataLayout()))
      Slots.push_back(*Offset);
  for (int64_t Slot : Slots)
    J.optimizer().separateWaitPath(Slot);
}

static void makeStream(const Job &J) {
  if (std::optional<Stream> Made =
          createStream(J.Known.Stages, StoredAddresses(J.F)))
    finishLeavingStreams(*Made->Start);
}

static void inlineFrameUsers(const Job &J) {
  J.optimizer().inlineFrameUsers(
      [&](CallBase &Call) { return Call.isNoInline() ? 0 : inlineLimit(J.F); });
}

static constexpr Transform Transforms[] = {
    {"describe-awaiters", unsplit, describeAwaiters},
    {"read-awaiters-first", unsplit,
     [](const Job &J) { readAwaitersFirst(J.F, J.FAM); }},
    {"start", resumeFunction, makeStart},
    {"step", resumeFunction, makeStep},
    {"merge-step", variant, [](const Job &J) { mergeStepBack(J.F); }},
    {"hand-over", parentOfChild, fuseAwaits<false>},
    {"continuation", parentOfChild, fuseAwaits<true>},
    {"resumption", parentOfStart, fuseResumptions<false>},
    {"separate-resumption", parentOfStart, fuseResumptions<true>},
    {"wait-path", taggedResume, separateWaitPaths},
    {"stream", consumer, makeStream},
    {"peel", anyFunction, [](const Job &J) { peelFirstRounds(J.F); }},
    {"hidden-locals", anyFunction,
     [](const Job &J) { untangleHiddenLocals(J.F, J.FAM); }},
    {"propagate", resumeOrVariant,
     [](const Job &J) { J.optimizer().propagate(); }},
    {"use-tests", resumeOrVariant,
     [](const Job &J) { J.optimizer().useTests(); }},
    {"inline-frame-users", resumeOrVariant, inlineFrameUsers},
    {"forward-loads", resumeOrVariant,
     [](const Job &J) { J.optimizer().forwardLoads(); }},
    {"sink-stores", resumeOrVariant,
     [](const Job &J) { J.optimizer().sinkStores(); }},
    {"recursion", resumeOrVariant,
     [](const Job &J) {
       loopOnRecursion(J.F, *J.Known.Resume, J.Known.Cleanup, J.FAM);
     }},
    {"neighbours", loopOverFrames,
     [](const Job &J) {
       guessNeighbours(*findFrameVariable(J.F), *J.Known.Resume,
                       J.Known.CopySwitch);
     }},
    {"spare-registers", resumeOrVariant,
     [](const Job &J) { spareSavedRegisters(J.F); }},
};

Error RunAlonePass::runOn(Function &F, FunctionAnalysisManager &FAM) const {
  if (F.isDeclaration())
    return createStringError("it must have a body");
  Expected<Facts> Known = Facts::read(F);
  if (!Known)
    return Known.takeError();
  Job J{F, std::move(*Known), FAM};
  if (const char *Problem = Chosen->Requires(J))
    return createStringError(Problem);
  Chosen->Run(J);
  return Error::success();
}

PreservedAnalyses RunAlonePass::run(Module &M, ModuleAnalysisManager &AM) {
  auto Fail = [&](const Twine &Why) {
    reportError(M.getContext(), createStringError(Twine(FusePassName) + "<" +
                                                  Chosen->Name + "> " + Why));
  };
  // A transform may add functions, and erase the one that it is given.
  SmallVector<Function *> Functions;
  for (Function &F : M)
    if (F.hasMetadata(FactsKind))
      Functions.push_back(&F);
  if (Functions.empty())
    Fail("has nothing to run on: no function has !" + FactsKind);

  FunctionAnalysisManager &FAM =
      AM.getResult<FunctionAnalysisManagerModuleProxy>(M).getManager();
  for (Function *F : Functions) {
    if (Error Problem = runOn(*F, FAM))
      Fail("cannot run on '" + F->getName() +
           "': " + toString(std::move(Problem)));
    FAM.clear();
  }
  return PreservedAnalyses::none();
}

bool parseFusionTransform(StringRef Name, ModulePassManager &MPM) {
  if (!Name.consume_front(FusePassName) || !Name.consume_front("<") ||
      !Name.consume_back(">"))
    return false;
  for (const Transform &Candidate : Transforms) {
    if (Candidate.Name == Name) {
      MPM.addPass(RunAlonePass(Candidate));
      return true;
    }
  }
  errs() << FusePassName << ": unknown transform '" << Name
         << "'; the transforms are "
         << join(map_range(Transforms,
                           [](const Transform &T) { return T.Name; }),
                 ", ")
         << "\n";
  return false;
}

} // namespace must_elide
