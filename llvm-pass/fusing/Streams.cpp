//===- Streams.cpp - Running a chain of asynchronous generators -----------===//

#include "llvm-pass/fusing/Streams.h"
#include "llvm-pass/fusing/PrivateLoads.h"
#include "llvm-pass/fusing/ResumeFunction.h"
#include "llvm-pass/fusing/StackUse.h"
#include "llvm-pass/support/Functions.h"
#include "llvm-pass/support/Placeholders.h"
#include "llvm/IR/DebugInfoMetadata.h"
#include "llvm/IR/Dominators.h"
#include "llvm/IR/Module.h"
#include "llvm/Transforms/Utils/Cloning.h"
#include "llvm/Transforms/Utils/Local.h"

using namespace llvm;

namespace must_elide {

static constexpr StringLiteral LeaveName = "leave";

namespace {
/// The tests by which a stage is entered from one side.
struct Door {
  BasicBlock *Tests = nullptr;
  SwitchInst *Switch = nullptr;
};

/// A stage in the stream function.
struct Inlined {
  Value *Frame = nullptr;
  std::optional<size_t> Consumer;
  Door FromConsumer, FromSource;
};

class StreamBuilder {
public:
  StreamBuilder(ArrayRef<StreamStage> Stages,
                const StoredAddresses &OfConsumer);
  std::optional<Stream> run();

private:
  Door makeDoor(const StreamStage &Stage, Value &Frame,
                const IndexField &Index);
  Inlined &reach(size_t Stage, std::optional<size_t> From);
  std::optional<size_t> guessSource(size_t Stage, Value &Next) const;
  void jumpIfNext(CallInst &Transfer, Value &Frame, const Door &To);
  std::optional<Dispatch> inlineBody(size_t Stage);
  bool addBody(size_t Stage);
  void leaveElsewhere();

  ArrayRef<StreamStage> Stages;
  StoredAddresses Known;
  /// It has the form of a resume function until it is whole.
  Function &F;
  IRBuilder<> Builder;
  /// Ends the code that is run once: what each stage does before its dispatch.
  BranchInst *Prologue = nullptr;
  SmallVector<Inlined> Parts;
  SmallVector<size_t> Reached;
  /// The transfers by which the first stage goes up.
  SmallPtrSet<const CallInst *, 4> ToConsumer;
};
} // namespace

static Function &declareStream(Function &Model) {
  StringRef Name = Model.getName().rsplit('.').first;
  Function &F =
      *declareHidden(Model.getFunctionType(), Name + ".stream", Model);
  // The other stages lie outside the first one's frame.
  F.removeParamAttr(0, Attribute::Dereferenceable);
  BasicBlock::Create(F.getContext(), "", &F);
  copySubprogram(F, Model);
  return F;
}

StreamBuilder::StreamBuilder(ArrayRef<StreamStage> Stages,
                             const StoredAddresses &OfConsumer)
    : Stages(Stages), Known(OfConsumer), F(declareStream(*Stages[0].Body)),
      Builder(&F.getEntryBlock()), Parts(Stages.size()) {
  Known.bind(*F.getArg(0), Stages[0].At);
}

/// Moves \p Builder, and keeps its place in the source.
static void moveTo(IRBuilderBase &Builder, BasicBlock &BB) {
  Builder.SetInsertPoint(&BB);
  if (DISubprogram *Scope = BB.getParent()->getSubprogram())
    Builder.SetCurrentDebugLocation(
        DILocation::get(BB.getContext(), 0, 0, Scope));
}

Door StreamBuilder::makeDoor(const StreamStage &Stage, Value &Frame,
                             const IndexField &Index) {
  LLVMContext &Context = F.getContext();
  auto *Tests = BasicBlock::Create(Context, "stage", &F);
  auto *Chooses = BasicBlock::Create(Context, "stage", &F);
  auto *Leaves = BasicBlock::Create(Context, "transfer", &F);
  moveTo(Builder, *Tests);
  LoadInst *Header = Builder.CreateLoad(Stage.Resume->getType(), &Frame);
  markPrivate(*Header);
  Builder.CreateCondBr(Builder.CreateICmpEQ(Header, Stage.Resume), Chooses,
                       Leaves);
  moveTo(Builder, *Chooses);
  LoadInst *At = Index.load(Builder, Frame);
  markPrivate(*At);
  SwitchInst *Switch = Builder.CreateSwitch(At, Leaves);
  moveTo(Builder, *Leaves);
  createTransfer(Builder, Frame);
  return {Tests, Switch};
}

Inlined &StreamBuilder::reach(size_t Stage, std::optional<size_t> From) {
  Inlined &Part = Parts[Stage];
  if (Part.Frame)
    return Part;
  BasicBlock &Entry = F.getEntryBlock();
  Value *Head = F.getArg(0);
  Part.Frame =
      IRBuilder<>(&Entry, Entry.begin())
          .CreateInBoundsPtrAdd(
              Head, ConstantInt::getSigned(
                        F.getDataLayout().getIndexType(Head->getType()),
                        Stages[Stage].At.second - Stages[0].At.second));
  Part.Consumer = From;
  IndexField Index = Dispatch::find(*Stages[Stage].Body)->Index;
  Part.FromConsumer = makeDoor(Stages[Stage], *Part.Frame, Index);
  Part.FromSource = makeDoor(Stages[Stage], *Part.Frame, Index);
  Reached.push_back(Stage);
  return Part;
}

std::optional<size_t> StreamBuilder::guessSource(size_t Stage,
                                                 Value &Next) const {
  for (FieldAddress Guess : Known.guessNext(Next))
    for (auto [Other, Candidate] : enumerate(Stages))
      if (Candidate.At == Guess &&
          (!Parts[Other].Frame || Parts[Other].Consumer == Stage))
        return Other;
  return std::nullopt;
}

void StreamBuilder::jumpIfNext(CallInst &Transfer, Value &Frame,
                               const Door &To) {
  BasicBlock *Head = Transfer.getParent();
  BasicBlock *Tail = Head->splitBasicBlock(Transfer.getPrevNode(), "transfer");
  Head->getTerminator()->eraseFromParent();
  moveTo(Builder, *Head);
  Builder.CreateCondBr(Builder.CreateICmpEQ(Transfer.getArgOperand(0), &Frame),
                       To.Tests, Tail);
}

static void open(const Door &Way, ConstantInt &Index, BasicBlock *Point) {
  if (Point && Way.Switch->findCaseValue(&Index) == Way.Switch->case_default())
    Way.Switch->addCase(&Index, Point);
}

/// The last index that is sure to be stored in \p Frame before \p Transfer.
static ConstantInt *indexAt(CallInst &Transfer, const IndexField &Index,
                            Value &Frame, const DominatorTree &Dominators) {
  for (const DomTreeNode *Node = Dominators.getNode(Transfer.getParent()); Node;
       Node = Node->getIDom())
    for (Instruction &I : reverse(*Node->getBlock()))
      if (ConstantInt *Stored = Index.storedBy(I, Frame))
        return Stored;
  return nullptr;
}

/// Replaces the end of the prologue. The inliner keeps the tail calls of a
/// function that is tail-called.
std::optional<Dispatch> StreamBuilder::inlineBody(size_t Stage) {
  Function &Body = *Stages[Stage].Body;
  assert(localBytes(Body) && "a jump would not release a dynamic alloca");
  BasicBlock *Head = Prologue->getParent();
  Prologue->eraseFromParent();
  moveTo(Builder, *Head);
  CallInst *Call = Builder.CreateCall(&Body, Parts[Stage].Frame);
  Call->setCallingConv(Body.getCallingConv());
  Call->setTailCallKind(CallInst::TCK_MustTail);
  Builder.CreateRetVoid();
  InlineFunctionInfo Unused;
  // The body is to be entered in the middle, past any new lifetime marker.
  if (!InlineFunction(*Call, Unused, /*MergeAttributes=*/true, nullptr,
                      /*InsertLifetime=*/false)
           .isSuccess())
    return std::nullopt;
  std::optional<Dispatch> Entry = Dispatch::find(F);
  assert((!Entry || Entry->Index.Offset == Dispatch::find(Body)->Index.Offset +
                                               Stages[Stage].At.second -
                                               Stages[0].At.second) &&
         "the dispatch is not that of this stage");
  return Entry;
}

bool StreamBuilder::addBody(size_t Stage) {
  const StreamStage &Info = Stages[Stage];
  Inlined &Part = Parts[Stage];
  SmallPtrSet<BasicBlock *, 32> Older;
  for (BasicBlock &BB : F)
    Older.insert(&BB);
  BasicBlock *Start = Prologue->getSuccessor(0);
  std::optional<Dispatch> Entry = inlineBody(Stage);
  if (!Entry)
    return false;
  const IndexField &Index = Entry->Index;
  Known.learn(F);
  DominatorTree Dominators(F);
  SmallVector<std::pair<CallInst *, ConstantInt *>> Transfers;
  for (BasicBlock &BB : F)
    if (CallInst *Transfer = transferIn(BB); Transfer && !Older.contains(&BB))
      Transfers.emplace_back(
          Transfer, indexAt(*Transfer, Index, *F.getArg(0), Dominators));

  if (Info.First)
    open(Part.FromConsumer, *ConstantInt::get(Index.Type, *Info.First),
         Entry->resumePoint(*Info.First));
  for (auto [Transfer, At] : Transfers) {
    if (At && is_contained(Info.OwnAwaits, At->getZExtValue()))
      continue;
    std::optional<size_t> Source =
        guessSource(Stage, *Transfer->getArgOperand(0));
    if (At)
      open(Source ? Part.FromSource : Part.FromConsumer, *At,
           Entry->resumePoint(At->getZExtValue()));
    if (Source) {
      Inlined &Below = reach(*Source, Stage);
      jumpIfNext(*Transfer, *Below.Frame, Below.FromConsumer);
    } else if (Part.Consumer) {
      Inlined &Above = Parts[*Part.Consumer];
      jumpIfNext(*Transfer, *Above.Frame, Above.FromSource);
    } else {
      ToConsumer.insert(Transfer);
    }
  }

  BasicBlock *Head = Entry->Switch->getParent();
  auto *Read = cast<LoadInst>(Entry->Switch->getCondition());
  for (BasicBlock *Point : successors(Head))
    Point->removePredecessor(Head);
  Entry->Switch->eraseFromParent();
  Read->eraseFromParent();
  moveTo(Builder, *Head);
  Prologue = Builder.CreateBr(Start);
  return true;
}

void StreamBuilder::leaveElsewhere() {
  FunctionCallee Leave = declarePlaceholder(
      *F.getParent(), LeaveName, Builder.getVoidTy(), F.getArg(0)->getType());
  for (BasicBlock &BB : F) {
    CallInst *Transfer = transferIn(BB);
    if (!Transfer || ToConsumer.contains(Transfer))
      continue;
    Instruction *Lookup = Transfer->getPrevNode();
    IRBuilder<>(Lookup).CreateCall(Leave, Transfer->getArgOperand(0));
    changeToUnreachable(Lookup);
  }
}

std::optional<Stream> StreamBuilder::run() {
  BasicBlock *Start = reach(0, std::nullopt).FromConsumer.Tests;
  moveTo(Builder, F.getEntryBlock());
  Prologue = Builder.CreateBr(Start);
  // Each body may reach further stages.
  for (size_t Next = 0; Next != Reached.size(); ++Next) {
    if (!addBody(Reached[Next])) {
      F.eraseFromParent();
      return std::nullopt;
    }
  }

  leaveElsewhere();
  Stream Made{&createStart(F, std::nullopt), {}};
  F.eraseFromParent();
  for (const Inlined &Part : Parts)
    Made.Holds.push_back(Part.Frame);
  return Made;
}

std::optional<Stream> createStream(ArrayRef<StreamStage> Stages,
                                   const StoredAddresses &Known) {
  assert(!Stages.empty() && all_of(Stages, [&](const StreamStage &Stage) {
    return Stage.At.first == Stages[0].At.first && Dispatch::find(*Stage.Body);
  }) && "the stages must lie in one object, and have a dispatch each");
  return StreamBuilder(Stages, Known).run();
}

void finishLeavingStreams(Function &F) {
  for (BasicBlock &BB : F) {
    auto *Leave =
        dyn_cast_if_present<CallInst>(BB.getTerminator()->getPrevNode());
    if (!Leave || !isPlaceholderCall(*Leave, LeaveName))
      continue;
    assert(isa<UnreachableInst>(BB.getTerminator()) && "it does not return");
    BB.getTerminator()->eraseFromParent();
    IRBuilder<> Builder(&BB);
    Builder.SetCurrentDebugLocation(Leave->getDebugLoc());
    if (hasResumeType(F))
      createTransfer(Builder, *Leave->getArgOperand(0));
    else
      Builder.CreateRet(Leave->getArgOperand(0));
    Leave->eraseFromParent();
  }
}

} // namespace must_elide
