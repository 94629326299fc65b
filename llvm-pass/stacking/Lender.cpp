//===- Lender.cpp - Who may use the room of a coroutine -------------------===//

#include "llvm-pass/stacking/Lender.h"
#include "llvm-pass/support/Compat.h"
#include "llvm-pass/support/CoroIntrinsics.h"
#include "llvm-pass/support/Functions.h"
#include "llvm-pass/support/Placeholders.h"
#include "llvm-pass/support/Reachable.h"
#include "llvm/ADT/DepthFirstIterator.h"
#include "llvm/ADT/SCCIterator.h"
#include "llvm/IR/CFG.h"
#include "llvm/IR/InstIterator.h"
#include "llvm/IR/MDBuilder.h"
#include "llvm/IR/Module.h"
#include "llvm/Transforms/Utils/BasicBlockUtils.h"

using namespace llvm;

namespace must_elide {

/// The placeholder `i1 (ptr Variable)`, at the start of a coroutine. Each ramp
/// replaces it by a store of its own arguments, and a test of whether it owns
/// the stack.
static constexpr StringLiteral TakeName = "room";

static void resolve(CallBase &Take, Room Lent) {
  IRBuilder<> Builder(&Take);
  Lent.store(Builder, *Take.getArgOperand(0));
  Take.replaceAllUsesWith(Builder.CreateIsNull(Lent.End));
  Take.eraseFromParent();
}

// Only the first placeholder is the ramp's own. Later ones have come with other
// ramps, inlined into its body.
void resolveRoom(Function &Ramp, Room Lent) {
  for (BasicBlock *BB : depth_first(&Ramp))
    for (Instruction &I : *BB)
      if (isPlaceholderCall(I, TakeName))
        return resolve(cast<CallBase>(I), Lent);
}

void resolveRooms(Module &M) {
  if (Function *Take = findPlaceholder(M, TakeName))
    for (User *U : make_early_inc_range(Take->users()))
      resolve(*cast<CallBase>(U), Room::none(M.getContext()));
}

/// Small processors with no operating system may lack atomic operations, and
/// do not reorder accesses.
static bool needsAtomics(const Module &M) {
  return hasOperatingSystem(M) || targetOf(M).isArch64Bit();
}

void publishCompletion(Function &Resume) {
  if (!needsAtomics(*Resume.getParent()))
    return;
  for (Instruction &I : instructions(Resume))
    if (auto *Store = dyn_cast<StoreInst>(&I);
        Store && isa<ConstantPointerNull>(Store->getValueOperand()) &&
        Store->getPointerOperand()->stripPointerCasts() == Resume.getArg(0))
      Store->setAtomic(AtomicOrdering::Release);
}

/// What `holder` points to where there is no frame to watch: a constant header,
/// whose resume pointer is null if \p IsFree. Its destroy pointer is null, so
/// it also passes `check`.
static Constant *constantHolder(Module &M, bool IsFree) {
  StringRef Name = IsFree ? "must_elide.free" : "must_elide.busy";
  if (GlobalVariable *Known = M.getNamedGlobal(Name))
    return Known;
  PointerType *Pointer = PointerType::getUnqual(M.getContext());
  Constant *Word =
      ConstantInt::get(M.getDataLayout().getIntPtrType(Pointer), !IsFree);
  Constant *Frame = ConstantStruct::get(
      Room::type(M.getContext()), {ConstantExpr::getIntToPtr(Word, Pointer),
                                   ConstantPointerNull::get(Pointer)});
  auto *Holder = new GlobalVariable(M, Frame->getType(), /*isConstant=*/true,
                                    GlobalValue::PrivateLinkage, Frame, Name);
  Holder->setUnnamedAddr(GlobalValue::UnnamedAddr::Global);
  return Holder;
}

static Room selectRoom(IRBuilderBase &Builder, Value *Condition, Room IfTrue,
                       Room IfFalse) {
  return {Builder.CreateSelect(Condition, IfTrue.Top, IfFalse.Top),
          Builder.CreateSelect(Condition, IfTrue.End, IfFalse.End)};
}

Room Loan::toPassOn(IRBuilderBase &Builder) const {
  if (!FirstLink)
    return Lent;
  return selectRoom(Builder, Builder.CreateIsNull(Lent.End),
                    {FirstLink, FirstLink}, Lent);
}

static Room roomToLend(IRBuilderBase &Builder, Value &Variable) {
  return Loan{Room::load(Builder, Variable), &Variable}.toPassOn(Builder);
}

void Loan::settle(IRBuilderBase &Builder, Room Behind, Value &Use,
                  Value &Frame) const {
  if (!Rest)
    return;
  assert(Holder && Continues && "a shared scope has all three");
  Module &M = *Builder.GetInsertBlock()->getModule();
  auto Is = [&](RoomUse Kind) {
    return Builder.CreateICmpEQ(&Use, Builder.getInt32(uint32_t(Kind)));
  };
  Value *IsFree = Builder.CreateOr(
      Is(RoomUse::None),
      Builder.CreateAnd(Is(RoomUse::UntilDone), Builder.CreateIsNull(&Frame)));
  Value *Word =
      Builder.CreateSelect(IsFree, constantHolder(M, true),
                           Builder.CreateSelect(Is(RoomUse::UntilDone), &Frame,
                                                constantHolder(M, false)));
  Value *Old = Builder.CreateLoad(Builder.getPtrTy(), Holder);
  Builder.CreateStore(Builder.CreateSelect(Continues, Word, Old), Holder);
  selectRoom(Builder, Continues, Behind, Room::load(Builder, *Rest))
      .store(Builder, *Rest);
}

static AllocaInst &createVariable(Function &F, Type *Of, StringRef Name) {
  IRBuilder<> Builder(&F.getEntryBlock(), F.getEntryBlock().begin());
  return *Builder.CreateAlloca(Of, nullptr, Name);
}

Lender::Lender(Function &F, Segments &Memory, bool Check)
    : F(F), Memory(Memory), Check(Check),
      Own(createVariable(F, Room::type(F.getContext()), "room")) {
  for (auto SCC = scc_begin(&F); !SCC.isAtEnd(); ++SCC)
    if (SCC.hasCycle())
      InLoop.insert(SCC->begin(), SCC->end());
}

AllocaInst &Lender::variable(VariableKind Kind, unsigned Depth,
                             unsigned Child) {
  static constexpr StringLiteral Names[] = {"rest", "holder", "stack",
                                            "watched", "taken"};
  AllocaInst *&Variable = Variables[{Kind, Depth, Child}];
  if (!Variable)
    Variable = &createVariable(F,
                               Kind == Holder || Kind == Taken
                                   ? Own.getType()
                                   : Own.getAllocatedType(),
                               Names[Kind]);
  return *Variable;
}

void Lender::addScope(unsigned Index, std::optional<unsigned> Outer,
                      ScopeBounds Bounds, bool IsShared) {
  assert(!Scopes.contains(Index) && "the scope is added twice");
  assert((!Outer || (IsShared && Scopes.find(*Outer)->second.IsShared)) &&
         "nested scopes share the room");
  unsigned Depth = Outer ? Scopes.find(*Outer)->second.Depth + 1 : 0;
  IRBuilder<> Builder(Bounds.first);
  bool IsInLoop = InLoop.contains(Bounds.first->getParent());
  Scopes[Index] = {std::move(Bounds), IsShared, IsInLoop, Depth};
  if (!IsShared)
    return;
  // What is taken in a nested scope is free again after it.
  Room Start = Outer ? Room::load(Builder, variable(Rest, Depth - 1))
                     : roomToLend(Builder, Own);
  Start.store(Builder, variable(Rest, Depth));
  Value *Word = constantHolder(*F.getParent(), true);
  if (Outer)
    Word = Builder.CreateLoad(Word->getType(), &variable(Holder, Depth - 1));
  Builder.CreateStore(Word, &variable(Holder, Depth));
}

/// At the ends of \p S, checks that the first frame in the room in \p Variable
/// is destroyed, and poisons it for AddressSanitizer.
void Lender::watch(const LendingScope &S, Value &Variable,
                   LiveChildReport Report) {
  for (Instruction *End : S.Bounds.second) {
    IRBuilder<> Builder(End);
    Room Lent = Room::load(Builder, Variable);
    if (Memory.poisons())
      Memory.poisonFrames(Builder, Lent);
    if (Check)
      Report(*Memory.hasLiveFrame(Builder, Lent), *End);
  }
}

/// A cheaper check, for a call that stores its frame in the variable that this
/// returns.
Value &Lender::watchTaken(const LendingScope &S, LiveChildReport Report) {
  AllocaInst &Variable = variable(Taken, S.Depth);
  IRBuilder<>(S.Bounds.first)
      .CreateStore(constantHolder(*F.getParent(), true), &Variable);
  for (Instruction *End : S.Bounds.second) {
    IRBuilder<> Builder(End);
    Value *Frame = Builder.CreateLoad(Builder.getPtrTy(), &Variable);
    Instruction *Known = nullptr, *Unknown = nullptr;
    SplitBlockAndInsertIfThenElse(
        Builder.CreateIsNotNull(Frame), End->getIterator(), &Known, &Unknown,
        MDBuilder(F.getContext()).createLikelyBranchWeights());
    Builder.SetInsertPoint(Known);
    Value *Destroy =
        Builder.CreateLoad(Builder.getPtrTy(), secondWord(Builder, *Frame));
    Value *IfKnown = Builder.CreateIsNotNull(Destroy);
    Builder.SetInsertPoint(Unknown);
    Value *IfUnknown = Memory.hasLiveFrame(Builder, Room::load(Builder, Own));
    Builder.SetInsertPoint(End);
    PHINode *IsLive = Builder.CreatePHI(Builder.getInt1Ty(), 2);
    IsLive->addIncoming(IfKnown, Known->getParent());
    IsLive->addIncoming(IfUnknown, Unknown->getParent());
    Report(*IsLive, *End);
  }
  return Variable;
}

Loan Lender::lend(IRBuilderBase &Builder, unsigned Index,
                  LiveChildReport Report, bool TakesFrame) {
  assert(Scopes.contains(Index) && "the scope has not been added");
  LendingScope &S = Scopes.find(Index)->second;
  unsigned Child = S.Children++;
  assert((S.IsShared || !Child) && "two children would have the same room");
  bool IsWatched = Report && (Check || Memory.poisons());
  IRBuilder<> AtStart(S.Bounds.first);
  if (!S.IsShared) {
    Loan Alone{Room::load(Builder, Own), &Own};
    if (TakesFrame && Check && !Memory.poisons()) {
      Alone.Taken = &watchTaken(S, Report);
      return Alone;
    }
    if (IsWatched && Check)
      Memory.clearFirstFrame(AtStart, Room::load(AtStart, Own));
    if (IsWatched)
      watch(S, Own, Report);
    return Alone;
  }

  Loan L{{}, nullptr, &variable(Rest, S.Depth), &variable(Holder, S.Depth)};
  LoadInst *Word = Builder.CreateLoad(
      Builder.getPtrTy(), Builder.CreateLoad(Builder.getPtrTy(), L.Holder));
  if (needsAtomics(*F.getParent()))
    Word->setAtomic(AtomicOrdering::Acquire);
  L.Continues = Builder.CreateIsNull(Word, "continues");
  // The first child in the outermost scope finds the room free. A stack for any
  // other pays only if it is used again.
  Room Other = (Child || S.Depth) && S.IsInLoop
                   ? roomToLend(Builder, variable(OwnStack, S.Depth, Child))
                   : Room::none(F.getContext());
  L.Lent =
      selectRoom(Builder, L.Continues, Room::load(Builder, *L.Rest), Other);
  if (IsWatched) {
    AllocaInst &Variable = variable(Watched, S.Depth, Child);
    Room::none(F.getContext()).store(AtStart, Variable);
    L.Lent.store(Builder, Variable);
    if (Check)
      Memory.clearFirstFrame(Builder, L.Lent);
    watch(S, Variable, Report);
  }
  return L;
}

/// The ends of those scopes outside all loops after which the coroutine may
/// sleep, and after which only a loop can open another scope.
SmallVector<Instruction *> Lender::findLastEndsOutsideLoops() const {
  auto Once =
      make_filter_range(make_second_range(Scopes), [&](const LendingScope &S) {
        return !S.Depth && !S.IsInLoop;
      });
  ReachedBlocks BeforeScope, BeforeSleep;
  for (const LendingScope &S : Once)
    for (BasicBlock *Before : predecessors(S.Bounds.first->getParent()))
      addReachable<Inverse<BasicBlock *>>(*Before, BeforeScope);
  SmallPtrSet<const BasicBlock *, 8> Opening;
  for (const LendingScope &S : Once)
    Opening.insert(S.Bounds.first->getParent());
  for (CallBase *Suspend : findIntrinsics(F, Intrinsic::coro_suspend))
    if (!isFinalSuspend(*Suspend))
      addReachable<Inverse<BasicBlock *>>(*Suspend->getParent(), BeforeSleep);

  SmallSetVector<BasicBlock *, 32> Usual = usualBlocks(F);
  SmallVector<Instruction *> Ends;
  for (const LendingScope &S : Once)
    copy_if(S.Bounds.second, std::back_inserter(Ends), [&](Instruction *End) {
      BasicBlock *BB = End->getParent();
      return Usual.contains(BB) && BeforeSleep.contains(BB) &&
             !BeforeScope.contains(BB) && !Opening.contains(BB);
    });
  return Ends;
}

void Lender::finish() {
  CoroProtocol Protocol = CoroProtocol::find(F);
  assert(F.isPresplitCoroutine() && Protocol.Begin &&
         "the room has to go into the frame");
  IRBuilder<> Builder(Protocol.Begin->getNextNode());
  CallInst *Owns =
      Builder.CreateCall(declarePlaceholder(*F.getParent(), TakeName,
                                            Builder.getInt1Ty(), Own.getType()),
                         &Own, "owns");
  Owns->setOnlyAccessesArgMemory();
  SmallVector<AllocaInst *> Stacks;
  for (const auto &[Key, Variable] : Variables)
    if (std::get<VariableKind>(Key) == OwnStack)
      Room::none(F.getContext()).store(Builder, *Stacks.emplace_back(Variable));

  auto ReleaseIf = [&](Value *Condition, AllocaInst &Link,
                       Instruction &Before) {
    Builder.SetInsertPoint(SplitBlockAndInsertIfThen(
        Condition, Before.getIterator(), /*Unreachable=*/false,
        MDBuilder(F.getContext()).createUnlikelyBranchWeights()));
    Memory.release(Builder, Link);
  };
  // What a handshake has needed is not kept for the life of a connection.
  for (Instruction *End : findLastEndsOutsideLoops()) {
    ReleaseIf(Owns, Own, *End);
    Room::none(F.getContext()).store(Builder, Own);
  }
  for (CallBase *Free : Protocol.Frees) {
    for (AllocaInst *Stack : Stacks) {
      Builder.SetInsertPoint(Free);
      ReleaseIf(Builder.CreateIsNotNull(Room::load(Builder, *Stack).End),
                *Stack, *Free);
    }
    ReleaseIf(Owns, Own, *Free);
  }
}

} // namespace must_elide
