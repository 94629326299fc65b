//===- MarkReader.cpp - Reading the marks of a module ---------------------===//

#include "llvm-pass/marks/MarkReader.h"
#include "llvm-pass/marks/MarkedCallFinder.h"
#include "llvm-pass/marks/Reporter.h"
#include "llvm-pass/marks/StorageFinder.h"
#include "llvm-pass/support/CoroIntrinsics.h"
#include "llvm-pass/support/Functions.h"
#include "llvm-pass/support/Placeholders.h"
#include "llvm/Analysis/ValueTracking.h"
#include "llvm/Demangle/Demangle.h"
#include "llvm/IR/CFG.h"
#include "llvm/IR/InstIterator.h"
#include "llvm/IR/Module.h"

using namespace llvm;

namespace must_elide {

namespace {
struct MarkerSignature {
  StringLiteral Name;
  unsigned Pointers;
  bool ReturnsPointer;
};
} // namespace

static constexpr MarkerSignature Markers[] = {{PublishMarker, 1, false},
                                              {AfterCallMarker, 1, false},
                                              {TailCallMarker, 1, false},
                                              {OperandMarker, 2, true},
                                              {KeepMarker, 1, false},
                                              {EnterBlockMarker, 1, false},
                                              {EnterExpressionMarker, 1, false},
                                              {LeaveMarker, 1, false},
                                              {StorageMarker, 2, true}};

/// Where a target's symbols take a prefix, Clang escapes the names of markers.
static SmallVector<std::pair<Function *, const MarkerSignature *>>
findMarkers(Module &M, ArrayRef<MarkerSignature> Signatures = Markers) {
  SmallVector<std::pair<Function *, const MarkerSignature *>> Found;
  for (const MarkerSignature &Signature : Signatures)
    for (StringRef Escape : {"", "\1"})
      if (Function *F = M.getFunction((Escape + Signature.Name).str()))
        Found.emplace_back(F, &Signature);
  return Found;
}

static Error malformed(const Value &Where, const Twine &Why) {
  return createStringError("malformed must-elide mark in '" + Where.getName() +
                           "': " + Why);
}

static Error checkMarkerUse(const Use &U, const MarkerSignature &Signature) {
  const auto *Call = dyn_cast<CallInst>(U.getUser());
  if (!Call || !Call->isCallee(&U) || !Call->getCalledFunction())
    return malformed(*U.get(), "a marker may only be called, by 'call' and "
                               "with the type of its declaration");
  auto IsPointer = [](const Use &Arg) { return Arg->getType()->isPointerTy(); };
  // Some C++ ABIs make a destructor, which calls the leave marker, return.
  bool ResultFits = Signature.ReturnsPointer
                        ? Call->arg_size() != 0 &&
                              Call->getType() == Call->getOperand(0)->getType()
                        : Call->use_empty();
  if (Call->arg_size() != Signature.Pointers ||
      !all_of(Call->args(), IsPointer) || !ResultFits)
    return malformed(*Call->getFunction(),
                     "'" + Signature.Name + "' takes " +
                         Twine(Signature.Pointers) +
                         " pointer(s) and returns " +
                         (Signature.ReturnsPointer ? "a pointer" : "nothing"));
  return Error::success();
}

static Value *textOf(const CallBase &Marker) {
  return Marker.getArgOperand(Marker.arg_size() - 1);
}

static Expected<Mark> readMark(const CallBase &Marker) {
  StringRef Text;
  if (!getConstantStringInfo(textOf(Marker), Text))
    return malformed(*Marker.getFunction(),
                     "its text is not a constant string");
  Expected<Mark> Parsed = Mark::parse(Text);
  if (!Parsed)
    return malformed(*Marker.getFunction(), toString(Parsed.takeError()));
  return Parsed;
}

static Error malformed(const Function &F, const Mark &Info, const Twine &Why) {
  return make_error<LocatedError>(Info.At, toString(malformed(F, Why)));
}

static Error checkElidable(Function &Coroutine) {
  CoroProtocol Protocol = CoroProtocol::find(Coroutine);
  if (Protocol.Begin && !Protocol.Allocs.empty())
    return Error::success();
  return createStringError("coroutine '" + Coroutine.getName() +
                           "' does not ask llvm.coro.alloc whether to "
                           "allocate its frame");
}

static Error checkPublished(const MarkedFunction &MF, const Mark &Info) {
  if (MF.Published)
    return malformed(*MF.F, Info, "it is published twice");
  if (MF.F->isPresplitCoroutine())
    if (Error E = checkElidable(*MF.F))
      return malformed(*MF.F, Info, toString(std::move(E)));
  return Error::success();
}

static Expected<CallSite> readCallSite(CallBase &Marker,
                                       MarkedCallFinder &Finder) {
  Function &F = *Marker.getFunction();
  Expected<Mark> Info = readMark(Marker);
  if (!Info)
    return Info.takeError();
  Expected<CallBase &> Call = Finder.find(Marker);
  if (!Call)
    return malformed(F, *Info, toString(Call.takeError()));

  CallSite Site{std::move(*Info), &Marker, &*Call};
  if (isa<CallBrInst>(Site.Call) ||
      calleeName(*Site.Call).starts_with("__must_elide_"))
    return malformed(F, Site.Info,
                     "only a call or an invoke can be marked, and once");

  Value *Target = Site.Call->getCalledOperand();
  if (Target == &Marker)
    Target = Marker.getArgOperand(0);
  auto *Callee = dyn_cast<Function>(Target->stripPointerCasts());
  if (Callee && !Site.Info.Indirect &&
      Callee->getFunctionType() == Site.Call->getFunctionType())
    Site.Callee = Callee;
  if (Site.Info.Bound && !isa<GlobalValue>(Target->stripPointerCasts()))
    Site.Info.Indirect = true;

  if (Site.Info.Return != Returned::No && F.isPresplitCoroutine())
    return malformed(F, Site.Info, "a coroutine cannot forward a call");
  if (Site.Callee && Site.Callee->isPresplitCoroutine() &&
      (Site.Info.Decision == Policy::Always || Site.Info.Awaited))
    if (Error E = checkElidable(*Site.Callee))
      return malformed(F, Site.Info, toString(std::move(E)));

  if (Site.Info.Callee.empty())
    Site.Info.Callee = Callee ? demangle(Callee->getName()) : "(indirect)";
  if (Site.Info.Caller.empty())
    Site.Info.Caller = demangle(F.getName());
  return Site;
}

/// Gives each scope its parent and each call site its scope. Scopes nest, so
/// any one path to an instruction shows which are open there.
static void nestScopes(MarkedFunction &MF,
                       const DenseMap<Instruction *, unsigned> &ScopeOf) {
  DenseMap<Instruction *, CallSite *> SiteOf;
  for (CallSite &Site : MF.Sites)
    SiteOf[Site.Call] = &Site;

  BasicBlock *Entry = &MF.F->getEntryBlock();
  SmallVector<std::pair<BasicBlock *, unsigned>> Worklist = {{Entry, 0}};
  SmallPtrSet<BasicBlock *, 32> Seen = {Entry};
  while (!Worklist.empty()) {
    auto [BB, Open] = Worklist.pop_back_val();
    for (Instruction &I : *BB) {
      if (unsigned Index = ScopeOf.lookup(&I)) {
        Scope &S = MF.Scopes[Index];
        if (S.Enter == &I)
          S.Parent = std::exchange(Open, Index);
        else if (Open == Index)
          Open = S.Parent;
      } else if (CallSite *Site = SiteOf.lookup(&I)) {
        unsigned Index = Open;
        while (MF.Scopes[Index].IsExpression && !Site->Info.ExpressionScope)
          Index = MF.Scopes[Index].Parent;
        Site->ScopeIndex = Index;
      }
    }
    for (BasicBlock *Next : successors(BB))
      if (Seen.insert(Next).second)
        Worklist.emplace_back(Next, Open);
  }
}

static Error readFunction(MarkedFunction &MF) {
  MF.Scopes.emplace_back();
  DenseMap<Instruction *, unsigned> ScopeOf;
  DenseMap<Value *, unsigned> ScopeOfToken;
  SmallVector<CallBase *> Leaves;
  SmallPtrSet<CallBase *, 8> MarkedCalls;
  MarkedCallFinder Finder(*MF.F);

  for (Instruction &I : instructions(*MF.F)) {
    StringRef Name = calleeName(I);
    auto *Marker = dyn_cast<CallBase>(&I);
    if (isCallMarker(Name)) {
      Expected<CallSite> Site = readCallSite(*Marker, Finder);
      if (!Site)
        return Site.takeError();
      if (!MarkedCalls.insert(Site->Call).second)
        return malformed(*MF.F, Site->Info, "a call has two marks");
      MF.Sites.push_back(std::move(*Site));
    } else if (Name == PublishMarker) {
      Expected<Mark> Info = readMark(*Marker);
      if (!Info)
        return Info.takeError();
      if (Error E = checkPublished(MF, *Info))
        return E;
      MF.Published = std::move(*Info);
      MF.PublishedBy = Marker;
    } else if (Name == KeepMarker) {
      if (Expected<Mark> Info = readMark(*Marker); !Info)
        return Info.takeError();
      if (!MF.F->isPresplitCoroutine())
        return malformed(*MF.F, "only an unsplit coroutine can keep its heap");
      MF.KeepMarkers.push_back(Marker);
    } else if (Name == EnterBlockMarker || Name == EnterExpressionMarker) {
      Value *Token = Marker->getArgOperand(0);
      ScopeOf[Marker] = MF.Scopes.size();
      if (!isa<AllocaInst>(Token) ||
          !ScopeOfToken.try_emplace(Token, MF.Scopes.size()).second)
        return malformed(*MF.F, "each scope needs an alloca of its own");
      MF.Scopes.push_back({0, Name == EnterExpressionMarker, Marker, {}});
    } else if (Name == LeaveMarker) {
      Leaves.push_back(Marker);
    } else if (Name == StorageMarker) {
      MF.StorageMarkers.push_back(Marker);
    }
  }

  StorageFinder Storage(*MF.F, MF.StorageMarkers);
  for (CallSite &Site : MF.Sites)
    if (Error E = Storage.findFor(Site))
      return malformed(*MF.F, Site.Info, toString(std::move(E)));

  for (CallBase *Leave : Leaves) {
    unsigned Index = ScopeOfToken.lookup(Leave->getArgOperand(0));
    if (!Index)
      return malformed(*MF.F, "it leaves a scope that it does not enter");
    ScopeOf[Leave] = Index;
    MF.Scopes[Index].Leaves.push_back(Leave);
  }
  nestScopes(MF, ScopeOf);
  return Error::success();
}

Expected<MarkedModule> readMarks(Module &M) {
  SmallPtrSet<Function *, 16> Users;
  for (auto [Marker, Signature] : findMarkers(M)) {
    for (Use &U : Marker->uses()) {
      if (Error E = checkMarkerUse(U, *Signature))
        return E;
      Users.insert(cast<Instruction>(U.getUser())->getFunction());
    }
  }

  MarkedModule Marked;
  if (Users.empty())
    return Marked;
  for (Function &F : M) {
    if (holdsUnfinishedWork(F))
      return malformed(F, "it is the output of an unfinished run of the pass");
    if (!Users.contains(&F))
      continue;
    MarkedFunction &MF = Marked[&F];
    MF.F = &F;
    if (Error E = readFunction(MF))
      return E;
  }
  return Marked;
}

static void eraseMarker(CallBase &Marker) {
  auto *Text = dyn_cast<GlobalVariable>(textOf(Marker));
  if (!Marker.use_empty())
    Marker.replaceAllUsesWith(Marker.getArgOperand(0));
  Marker.eraseFromParent();
  if (Text && Text->isDiscardableIfUnused() && Text->use_empty())
    Text->eraseFromParent();
}

Expected<FunctionMarks> takeAllMarkedMarkers(Module &M) {
  static constexpr MarkerSignature Signature = {AllMarkedMarker, 1, false};
  auto Declarations = findMarkers(M, Signature);
  FunctionMarks Found;
  for (Function *Marker : make_first_range(Declarations)) {
    for (Use &U : Marker->uses()) {
      if (Error E = checkMarkerUse(U, Signature))
        return E;
      auto &Call = cast<CallBase>(*U.getUser());
      Expected<Mark> Info = readMark(Call);
      if (!Info)
        return Info.takeError();
      Found[Call.getFunction()] = std::move(*Info);
    }
  }
  for (Function *Marker : make_first_range(Declarations)) {
    while (!Marker->use_empty())
      eraseMarker(cast<CallBase>(*Marker->user_back()));
    Marker->eraseFromParent();
  }
  return Found;
}

void stripCallMarkers(MarkedModule &Marked) {
  for (MarkedFunction &MF : make_second_range(Marked)) {
    for (CallSite &Site : MF.Sites) {
      if (Site.Callee)
        Site.Call->setCalledOperand(Site.Callee);
      eraseMarker(*std::exchange(Site.Marker, nullptr));
    }
    if (MF.PublishedBy)
      eraseMarker(*std::exchange(MF.PublishedBy, nullptr));
    for (CallBase *&Marker : MF.KeepMarkers)
      eraseMarker(*std::exchange(Marker, nullptr));
    for (CallBase *&Marker : MF.StorageMarkers)
      eraseMarker(*std::exchange(Marker, nullptr));
  }
}

void eraseMarkerDeclarations(Module &M) {
  for (auto [Marker, Signature] : findMarkers(M))
    if (Marker->use_empty())
      Marker->eraseFromParent();
}

PreservedAnalyses CallSitePrinterPass::run(Module &M, ModuleAnalysisManager &) {
  Expected<MarkedModule> Marked = readMarks(M);
  if (!Marked) {
    reportError(M.getContext(), Marked.takeError());
    return PreservedAnalyses::all();
  }
  for (const auto &[F, MF] : *Marked) {
    OS << "Marked calls in '" << F->getName() << "'"
       << (MF.KeepMarkers.empty() ? "" : " (keeps its heap)") << ":\n";
    if (MF.Published)
      OS << "  published: " << MF.Published->str() << "\n";
    for (const CallSite &Site : MF.Sites)
      OS << "  " << (Site.Callee ? Site.Callee->getName() : "(indirect)")
         << " in scope " << Site.ScopeIndex << ": " << Site.Info.str() << "\n";
  }
  return PreservedAnalyses::all();
}

} // namespace must_elide
