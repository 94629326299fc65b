//===- Survey.cpp - The coroutine calls of a unit, for the report ---------===//

#include "clang-plugin/recording/Survey.h"
#include "clang-plugin/deciding/AwaitedRule.h"
#include "clang-plugin/deciding/Decider.h"
#include "clang-plugin/deciding/PromiseLookup.h"
#include "clang-plugin/deciding/Trial.h"
#include "clang-plugin/recording/CoroutineTypes.h"
#include "clang-plugin/recording/Signatures.h"
#include "clang/AST/ASTContext.h"
#include "clang/Basic/SourceManager.h"

using namespace clang;

namespace must_elide {

namespace {
class Surveyor {
public:
  Surveyor(Sema &S, Bodies &Code, const Reachability &Emitted,
           Decisions &Decided, const Options &Opts, const OptionNames &Names,
           Diagnoser &Diagnose);

  Survey run();

private:
  ArrayRef<DecidedCall *> callsIn(Decl &Owner);
  const CXXRecordDecl *promiseFor(const DecidedCall &D);
  bool mayStartCoroutine(const DecidedCall &D);
  bool forwards(FunctionDecl &Plain);
  void addCall(DecidedCall &D);
  StringRef whyNotOnStack(const Body &B);
  void addFunction(Body &B);

  Sema &S;
  const SourceManager &Sources;
  Bodies &Code;
  const Reachability &Emitted;
  const Options &Opts;
  Diagnoser &Diagnose;
  PromiseLookup Promises;
  AwaitedRule Awaited;
  CoroutineTypes Types;
  Signatures Symbols;

  /// For the bodies that nothing was decided about.
  std::deque<DecidedCall> Undecided;
  std::map<const Decl *, SmallVector<DecidedCall *>> Calls;
  llvm::DenseMap<const Body *, Mark *> Published;
  llvm::SmallPtrSet<const Body *, 4> KeepHeap;
  llvm::DenseMap<const FunctionDecl *, bool> Forwards;
  uint64_t LastId = 0;
  Survey Found;
};
} // namespace

Surveyor::Surveyor(Sema &S, Bodies &Code, const Reachability &Emitted,
                   Decisions &Decided, const Options &Opts,
                   const OptionNames &Names, Diagnoser &Diagnose)
    : S(S), Sources(S.getSourceManager()), Code(Code), Emitted(Emitted),
      Opts(Opts), Diagnose(Diagnose), Promises(S), Awaited(Names),
      Types(S.getASTContext()), Symbols(S.getASTContext()),
      KeepHeap(Decided.KeepHeap.begin(), Decided.KeepHeap.end()) {
  for (DecidedCall &D : Decided.Calls)
    Calls[&D.In.Owner].push_back(&D);
  for (auto &[B, Info] : Decided.Published)
    Published[B] = &Info;
}

ArrayRef<DecidedCall *> Surveyor::callsIn(Decl &Owner) {
  auto [Known, IsNew] = Calls.try_emplace(&Owner);
  Body &B = Code.of(Owner);
  if (IsNew)
    for (Node &N : B.Nodes)
      if (auto *Call = dyn_cast<CallExpr>(N.S);
          Call && !Call->getBuiltinCallee())
        Known->second.push_back(&Undecided.emplace_back(B, N));
  return Known->second;
}

/// Whether \p D stands in a plain function, which hands its result on.
static bool isHop(const DecidedCall &D) {
  if (!D.In.function() || D.In.coroutine() || D.Info.isLasting())
    return false;
  if (D.Info.Return != Returned::No || isReturnOperand(D.N))
    return true;
  const Node *Value = &D.N;
  while (!Value->Initializes && Value->Parent &&
         passesOn(*Value->Parent->S, *Value->S))
    Value = Value->Parent;
  return Value->Initializes && Value->Initializes->isNRVOVariable();
}

static bool isCoawaited(const Node &Call) {
  const Node *Value = &Call;
  while (Value->Parent && yieldsObjectOf(*Value->Parent->S, *Value->S))
    Value = Value->Parent;
  for (const Node *Above = Value; Above && isa<Expr>(Above->S);
       Above = Above->Parent)
    if (const auto *Await = dyn_cast<CoawaitExpr>(Above->S))
      return !Await->isImplicit() && Await->getOperand()->IgnoreImplicit() ==
                                         cast<Expr>(Value->S)->IgnoreImplicit();
  return false;
}

/// A unit that imports a task type need not have std::coroutine_traits.
const CXXRecordDecl *Surveyor::promiseFor(const DecidedCall &D) {
  if (const auto *Promise = Promises.promiseOf(D.Target, D.Call.getExprLoc()))
    return Promise;
  CXXRecordDecl *Result = D.Call.getType()->getAsCXXRecordDecl();
  if (!Result || !Result->hasDefinition())
    return nullptr;
  const auto *Member = MemberLookup(S, *Result->getDefinition(), "promise_type")
                           .getAsSingle<TypeDecl>();
  return Member ? typeOf(*Member)->getAsCXXRecordDecl() : nullptr;
}

bool Surveyor::mayStartCoroutine(const DecidedCall &D) {
  if (D.Target.coroutine() || (D.needsMark() && !D.Target.isPlain()))
    return true;
  if (D.needsMark()) {
    // This gives the callee its record, whatever type it returns.
    forwards(*D.Target.Definition);
    return true;
  }
  if (!D.Call.isPRValue() || !D.Call.getType()->isRecordType() ||
      makesReturnObject(D))
    return false;
  return D.Target.isPlain() ? forwards(*D.Target.Definition)
                            : promiseFor(D) != nullptr;
}

// On a cycle, one that is not yet known to forward is taken to.
bool Surveyor::forwards(FunctionDecl &Plain) {
  if (auto [Known, IsNew] = Forwards.try_emplace(&Plain, true); !IsNew)
    return Known->second;
  bool Does = any_of(callsIn(Plain), [&](const DecidedCall *D) {
    return isHop(*D) && mayStartCoroutine(*D);
  });
  return Forwards[&Plain] = Does;
}

void Surveyor::addCall(DecidedCall &D) {
  bool IsMarked = D.needsMark();
  if (IsMarked)
    D.Info.Id = ++LastId;
  SourceLocation Loc = D.Call.getExprLoc();
  const CXXRecordDecl *Promise = promiseFor(D);
  std::string Caller = Symbols.symbolOf(D.In.Owner);
  Record Facts("Call", IsMarked ? D.Info.At
                                : Diagnose.locate(userLocation(D, Emitted)));
  Facts.text("Callee", IsMarked ? D.Info.Callee : displayName(D.Call, D.Target))
      .text("Caller", displayName(D.In.Owner))
      .number("Id", D.Info.Id)
      .text("Type", Promise ? Types.add(D.Call.getType(), *Promise) : "")
      .flag("Awaited", D.Info.Awaited || isCoawaited(D.N))
      .flag("InLibrary", Sources.isInSystemHeader(Loc))
      .text("ReturnedBy", isHop(D) ? Caller : "");
  if (D.Target.IsIndirect)
    Facts.text("Signature", Symbols.signatureOf(D.Target));
  else
    Facts.text("CalleeSymbol", Symbols.symbolOf(*D.Target.Function));
  Found.Calls.push_back({std::move(Facts), std::move(Caller),
                         Diagnose.locate(Sources.getExpansionLoc(Loc))});
}

/// What keeps the frame of \p B off the frame stack, as far as the front end
/// can tell.
StringRef Surveyor::whyNotOnStack(const Body &B) {
  if (KeepHeap.contains(&B))
    return "Never";
  if (!Awaited.isAwaitedType(B.function()->getReturnType()))
    return "NotNamed";
  if (Opts.ForPass.Recycle || Opts.FrameStack == FrameStackMode::Off)
    return "StackOff";
  return B.coroutine() && Opts.FrameStack == FrameStackMode::Auto &&
                 Types.hasOwnAllocator(promiseOf(*B.coroutine()))
             ? "OwnAllocator"
             : "";
}

void Surveyor::addFunction(Body &B) {
  FunctionDecl &Function = *B.function();
  QualType Result = Function.getReturnType();
  if (!B.coroutine() && !Forwards.lookup(&Function) && !Types.includes(Result))
    return;
  // Each caller has seen that it starts no coroutine.
  if (!B.coroutine() && !forwards(Function) &&
      isDiscardableGVALinkage(
          Function.getASTContext().GetGVALinkageForFunction(&Function)) &&
      !Symbols.isTarget(Function))
    return;
  Mark *Info = Published.lookup(&B);
  if (Info)
    Info->Id = ++LastId;
  Found.Others.push_back(
      Record("Function", Diagnose.locate(Function.getLocation()))
          .text("Name", displayName(Function))
          .text("Symbol", Symbols.symbolOf(Function))
          .number("Id", Info ? Info->Id : 0)
          .text("Coroutine", B.coroutine()
                                 ? Types.add(Result, promiseOf(*B.coroutine()))
                                 : "")
          .flag("Local", !Function.isExternallyVisible())
          .flag("Recycled", Info && Info->Recycled && !KeepHeap.contains(&B))
          .text("Obstacle", whyNotOnStack(B)));
}

Survey Surveyor::run() {
  auto Owners = make_first_range(Emitted.reached());
  for (Decl *Owner : Owners) {
    Body &B = Code.of(*Owner);
    if (B.coroutine())
      Types.add(B.function()->getReturnType(), promiseOf(*B.coroutine()));
    for (DecidedCall *D : callsIn(*Owner))
      if (mayStartCoroutine(*D))
        addCall(*D);
  }
  for (Decl *Owner : Owners)
    Symbols.findTargets(
        Code.of(*Owner),
        [&](QualType Result) { return Types.includes(Result); }, Found.Others);
  for (Decl *Owner : Owners)
    if (isa<FunctionDecl>(Owner))
      addFunction(Code.of(*Owner));
  Types.record(Opts, Found.Others);
  return std::move(Found);
}

Survey surveyUnit(Sema &S, Bodies &Code, const Reachability &Emitted,
                  Decisions &Decided, const Options &Opts,
                  const OptionNames &Names, Diagnoser &Diagnose) {
  return Surveyor(S, Code, Emitted, Decided, Opts, Names, Diagnose).run();
}

} // namespace must_elide
