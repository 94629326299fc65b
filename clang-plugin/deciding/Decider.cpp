//===- Decider.cpp - Deciding the calls of a translation unit -------------===//

#include "clang-plugin/deciding/Decider.h"
#include "clang-plugin/deciding/Bounds.h"
#include "clang-plugin/deciding/Forwarding.h"
#include "clang-plugin/deciding/FrameStackRule.h"
#include "clang-plugin/deciding/LastingStorage.h"
#include "clang-plugin/deciding/Macros.h"
#include "clang-plugin/deciding/PolicyEvaluator.h"
#include "clang-plugin/deciding/RecyclingRule.h"
#include "clang-plugin/escapes/StandardLibrary.h"
#include "clang/AST/ASTContext.h"
#include "clang/AST/Attr.h"
#include "clang/Basic/SourceManager.h"
#include "clang/Sema/Sema.h"

using namespace clang;

namespace must_elide {

namespace {
class Decider {
public:
  Decider(Sema &S, Bodies &Code, const Reachability &Reachable,
          const Options &Opts, const OptionNames &Names, Diagnoser &Diagnose)
      : Sources(S.getSourceManager()), Code(Code), Reachable(Reachable),
        Opts(Opts), Names(Names), Diagnose(Diagnose), Promises(S),
        Policies(S, Diagnose), Awaited(Names),
        Stack(Opts.ForPass.Recycle ? FrameStackMode::Off : Opts.FrameStack,
              S.getASTContext()) {}

  Decisions run();

private:
  SourceLocation userLocation(const DecidedCall &D) const {
    return must_elide::userLocation(D, Reachable);
  }
  const DecidedCall &usersCall(const DecidedCall &D) const;
  void applyMacros(DecidedCall &D, llvm::SmallPtrSetImpl<const Node *> &Used);
  void decide(DecidedCall &D);
  Policy policyForAllCalls(const Body &Coroutine);
  void decideCoroutine(Body &Coroutine);
  void decideCallsIn(Body &B);
  void addOptions(Mark &Info, const Decl &Owner) const;
  void publish(Body &B, Forwarding &Forwarders);
  void forward();
  void describeEscape(DecidedCall &D, Finding Escape);
  void describe(DecidedCall &D);

  const SourceManager &Sources;
  Bodies &Code;
  const Reachability &Reachable;
  const Options &Opts;
  const OptionNames &Names;
  Diagnoser &Diagnose;
  PromiseLookup Promises;
  PolicyEvaluator Policies;
  AwaitedRule Awaited;
  FrameStackRule Stack;
  Decisions Decided;
};
} // namespace

SourceLocation userLocation(const DecidedCall &D,
                            const Reachability &Reachable) {
  const SourceManager &Sources = D.In.Owner.getASTContext().getSourceManager();
  auto IsUsers = [&](SourceLocation Loc) {
    return Loc.isValid() && !Sources.isInSystemHeader(Loc);
  };
  for (const Node *N = &D.N; N && isa<Expr>(N->S); N = N->Parent)
    if (SourceLocation Loc = cast<Expr>(N->S)->getExprLoc(); IsUsers(Loc))
      return Loc;
  SourceLocation Led = Reachable.reached().lookup(&D.In.Owner);
  return IsUsers(Led) ? Led : D.Call.getExprLoc();
}

/// The call that messages about \p D name. That is \p D, unless the library
/// makes or receives it on the way to a coroutine that the user's code calls.
const DecidedCall &Decider::usersCall(const DecidedCall &D) const {
  const DecidedCall *Inner = &D;
  while (Inner->Forwards &&
         (Sources.isInSystemHeader(Inner->Call.getExprLoc()) ||
          isInStandardLibrary(*Inner->Target.Function)))
    Inner = Inner->Forwards;
  return *Inner;
}

/// Lets the innermost macro around \p D decide, if there is one. Adds those
/// that have found a call to \p Used.
void Decider::applyMacros(DecidedCall &D,
                          llvm::SmallPtrSetImpl<const Node *> &Used) {
  SmallVector<MacroUse, 1> Macros = macrosAround(D.N);
  bool ReturnsObject = D.Call.isPRValue() && D.Call.getType()->isRecordType();
  if (Macros.empty() ||
      !(ReturnsObject || Promises.promiseOf(D.Target, D.Call.getExprLoc())))
    return;
  D.Info.Decision = Macros.front().Request;
  D.Info.DecidedBy = Rule::Macro;
  for (const MacroUse &Macro : Macros) {
    if (Macro.Request != D.Info.Decision ||
        (Macro.givesStorage() && D.GivenStorage))
      continue;
    Used.insert(Macro.Expansion);
    if (Macro.givesStorage())
      giveStorage(D, Macro.storage(D.In));
  }
}

bool makesReturnObject(const DecidedCall &D) {
  const CoroutineBodyStmt *Coroutine = D.In.coroutine();
  const Node *Part = &D.N;
  while (Coroutine && Part->Parent && Part->Parent->S != Coroutine)
    Part = Part->Parent;
  return Coroutine && Part->S != Coroutine->getBody();
}

/// The pass then sees no body, as for a function that is only declared.
static bool mayBeCompiledElsewhere(const FunctionDecl &Definition) {
  return Definition.isWeak() || Definition.isFromASTFile() ||
         Definition.getASTContext().GetGVALinkageForFunction(&Definition) ==
             GVA_AvailableExternally;
}

void Decider::decide(DecidedCall &D) {
  if (!D.Target.Definition && !D.hasMacro() &&
      (D.Call.isGLValue() || makesReturnObject(D)))
    return;
  Mark &Info = D.Info;
  Info.AwaitedType =
      D.Call.isPRValue() && Awaited.isAwaitedType(D.Call.getType());
  Info.Awaited = Awaited.isAwaited(D.N);
  D.IsMarked = D.hasMacro() || Info.Awaited;
  if (D.Target.isPlain() && !(boundOf(*D.Target.Definition).Bytes &&
                              mayBeCompiledElsewhere(*D.Target.Definition)))
    return;

  CXXRecordDecl *Promise = Promises.promiseOf(D.Target, D.Call.getExprLoc());
  bool HasPolicy = Promise && Policies.hasPolicy(*Promise);
  D.IsMarked |= HasPolicy || Info.AwaitedType;
  if (HasPolicy && !D.hasMacro()) {
    PolicyAnswer Answer = Policies.decide(
        *Promise, D.Target.argumentsWithoutObject(), userLocation(D));
    Info.Decision = Answer.Decision;
    Info.DecidedBy = Answer.DecidedBy;
    D.PolicyLoc = Answer.Loc;
  }
  if (Policy Named = Names.policyOf(D.Call.getType());
      Named != Policy::May && Info.Decision == Policy::May &&
      D.Call.isPRValue()) {
    Info.Decision = Named;
    Info.DecidedBy = Rule::Option;
    D.PolicyLoc = {};
    D.IsMarked = true;
  }
}

/// What the policies say of a call to \p Coroutine that cannot be seen.
Policy Decider::policyForAllCalls(const Body &Coroutine) {
  CXXRecordDecl &Promise = promiseOf(*Coroutine.coroutine());
  Policy Own = Policies.hasPolicy(Promise) ? Policies.decideForAllCalls(Promise)
                                           : Policy::May;
  return Own != Policy::May
             ? Own
             : Names.policyOf(Coroutine.function()->getReturnType());
}

/// Notes what the pass must know of \p Coroutine for the calls that have no
/// mark.
void Decider::decideCoroutine(Body &Coroutine) {
  Mark Info;
  Info.Decision = policyForAllCalls(Coroutine);
  if (Info.Decision == Policy::Never)
    Decided.KeepHeap.push_back(&Coroutine);

  const FunctionDecl &Function = *Coroutine.function();
  if (Info.Decision != Policy::Always &&
      (!Function.getNumNonObjectParams() ||
       !Policies.mayTakeArguments(promiseOf(*Coroutine.coroutine()))))
    return;
  const auto *Method = dyn_cast<CXXMethodDecl>(&Function);
  Info.Indirect =
      Function.isMultiVersion() ||
      (Method && (Method->isVirtual() || Method->getParent()->isLambda()));
  Info.Callee = displayName(Function);
  Info.At = Diagnose.locate(Function.getLocation());
  Info.Options.Strict = Opts.ForPass.Strict;
  Decided.AllMarked.emplace_back(&Coroutine, std::move(Info));
}

void Decider::decideCallsIn(Body &B) {
  SmallVector<MacroUse> Macros;
  llvm::SmallPtrSet<const Node *, 4> Used;
  for (Node &N : B.Nodes) {
    if (std::optional<MacroUse> Macro = MacroUse::match(N))
      Macros.push_back(*Macro);
    auto *Call = dyn_cast<CallExpr>(N.S);
    if (!Call || Call->getBuiltinCallee())
      continue;
    DecidedCall &D = Decided.Calls.emplace_back(B, N);
    applyMacros(D, Used);
    decide(D);
  }
  for (const MacroUse &Macro : Macros)
    if (!Used.contains(Macro.Expansion))
      Macro.warnOfNoEffect(Diagnose,
                           "its operand is not a call to a coroutine, or has a "
                           "macro of its own; put it directly around the call");

  if (B.coroutine())
    decideCoroutine(B);
}

/// Whether the function \p B makes a call that returns what it does.
static bool callsForItsResult(const Body &B) {
  const FunctionDecl &Function = *B.function();
  return llvm::any_of(B.Nodes, [&](const Node &N) {
    const auto *Call = dyn_cast<CallExpr>(N.S);
    return Call && Call->isPRValue() && Call->getType()->isRecordType() &&
           Function.getASTContext().hasSameUnqualifiedType(
               Call->getType(), Function.getReturnType());
  });
}

void Decider::addOptions(Mark &Info, const Decl &Owner) const {
  Info.Options = Opts.ForPass;
  Info.Skipped = Names.skips(Owner);
  if (Info.Options.Bisect)
    Info.SkipName = nameToSkip(Owner);
}

/// Offers \p B to the callers that cannot see it, if any could have a use for
/// it.
void Decider::publish(Body &B, Forwarding &Forwarders) {
  FunctionDecl *Function = B.function();
  if (!Function)
    return;
  Mark Info;
  Bound Limit = boundOf(*Function);
  Info.Bound = Limit.Bytes;
  if (StringRef Why = whyUnbounded(*Function); Info.Bound && !Why.empty())
    return Diagnose.policyError(Function->getLocation(),
                                "MUST_ELIDE_FRAME cannot bound '" +
                                    displayName(*Function) + "': " + Why,
                                Limit.Loc, "the bound is given here");
  // A descriptor would move the function from its aligned address.
  bool ForStack = !Stack.isOff() && !Function->hasAttr<AlignedAttr>() &&
                  Awaited.isAwaitedType(Function->getReturnType());
  if (const CoroutineBodyStmt *Coroutine = B.coroutine()) {
    if (ForStack)
      Stack.apply(*Function->getType()->castAs<FunctionProtoType>(),
                  &promiseOf(*Coroutine), Info);
    Info.Recycled = isRecycled(Function->getReturnType(), promiseOf(*Coroutine),
                               Opts, Names, Awaited);
  } else {
    if (Info.Bound && !Forwarders.passIn(*Function, Policy::Always) &&
        callsForItsResult(B))
      Diagnose.policyWarning(
          Function->getLocation(),
          "MUST_ELIDE_FRAME cannot bound '" + displayName(*Function) +
              "': it is not a coroutine, and returns no call that could have "
              "its slot; return the call as it is, or make it a coroutine");
    Info.FrameStack = ForStack && Forwarders.passIn(*Function, Policy::May);
  }
  addOptions(Info, *Function);
  // The steps that concern a coroutine as a whole take their subject from this.
  bool HasSteps = B.coroutine() && (Info.Skipped || Info.Options.Bisect);
  if (!Info.Bound && !Info.FrameStack && !Info.Recycled && !HasSteps)
    return;
  Info.Callee = displayName(*Function);
  Info.At = Diagnose.locate(Function->getLocation());
  if (Info.Bound) {
    const auto *Method = dyn_cast<CXXMethodDecl>(Function);
    Info.Indirect = Method && Method->isVirtual();
    Info.PolicyAt = Diagnose.locate(Limit.Loc);
  }
  Decided.Published.emplace_back(&B, std::move(Info));
}

void Decider::forward() {
  Forwarding Forwarders(Decided, Code, Awaited, Promises, Opts.Cautious);
  for (DecidedCall &D : Decided.Calls) {
    if (!D.IsMarked)
      continue;
    FunctionDecl *Plain = D.Target.isPlain() ? D.Target.Definition : nullptr;
    if (Plain && D.hasMacro() && !Forwarders.passIn(*Plain, D.Info.Decision)) {
      macrosAround(D.N).front().warnOfNoEffect(
          Diagnose, "'" + displayName(D.Call, D.Target) +
                        "' is not a coroutine, and returns no call that the "
                        "macro can apply to; put it around the call to the "
                        "coroutine");
      D.Info.Decision = Policy::May;
      D.Info.DecidedBy = Rule::Promise;
    }
    if (Plain && !D.hasMacro())
      D.IsMarked = D.Info.Awaited && Forwarders.passIn(*Plain, Policy::May);
    if (D.IsMarked && D.Info.Awaited)
      Forwarders.allowSlot(D);
    D.IsDemanded |= D.Info.Decision != Policy::May;
  }
  for (DecidedCall &D : Decided.Calls)
    if (D.Info.Decision == Policy::Always)
      Forwarders.passOut(D);
  for (Decl *D : make_first_range(Reachable.reached()))
    publish(Code.of(*D), Forwarders);
}

void Decider::describeEscape(DecidedCall &D, Finding Escape) {
  // The names in a library mean nothing to its user, who cannot change it.
  if (Sources.isInSystemHeader(D.Call.getExprLoc()) &&
      Sources.isInSystemHeader(Escape.Loc))
    Escape = {userLocation(D),
              D.Info.Unproved
                  ? "the library code that runs from here may keep the object"
                  : "the library code that runs from here keeps the object",
              ""};
  D.Info.Escape = Escape.Note;
  D.Info.Advice = Escape.Advice;
  D.Info.EscapeAt = Diagnose.locate(Escape.Loc);
}

void Decider::describe(DecidedCall &D) {
  Mark &Info = D.Info;
  addOptions(Info, D.In.Owner);
  Info.Indirect = D.Target.IsIndirect;
  Info.Argument = Info.Awaited && Awaited.isArgument(D.N);
  // This counts only if the forwarder turns out to be compiled elsewhere.
  if (D.Forwards && mayBeCompiledElsewhere(*D.Target.Definition))
    Info.Decision = Policy::Always;
  if (D.Target.Function) {
    Bound Limit = boundOf(*D.Target.Function);
    Info.Bound = Limit.Bytes;
    Info.BoundAt = Diagnose.locate(Limit.Loc);
  }
  if (Info.AwaitedType && D.Target.Type && !Stack.isOff()) {
    Stack.apply(*D.Target.Type,
                Promises.promiseOf(D.Target, D.Call.getExprLoc()), Info);
    Info.OwnAllocator = !Info.FrameStack;
  }
  if (D.GivenStorage)
    Info.StartedAt = Diagnose.locate(findStart(D, Decided));
  if (Opts.ForPass.Recycle) {
    const CXXRecordDecl *Promise =
        Promises.promiseOf(D.Target, D.Call.getExprLoc());
    Info.Recycled =
        Promise && isRecycled(D.Call.getType(), *Promise, Opts, Names, Awaited);
    Info.Cold = Info.Awaited && isMarkedCold(D.N, D.In.Owner.getASTContext());
  }
  const DecidedCall &Named = usersCall(D);
  Info.Callee = displayName(Named.Call, Named.Target);
  Info.Caller = displayName(D.In.Owner);
  bool IsOutOfReach = Sources.isInSystemHeader(D.Call.getExprLoc()) &&
                      !Sources.isInSystemHeader(Named.Call.getExprLoc());
  D.Loc = userLocation(IsOutOfReach ? Named : D);
  Info.At = Diagnose.locate(D.Loc);
  if (D.Loc != D.Call.getExprLoc())
    Info.OriginAt = Diagnose.locate(D.Call.getExprLoc());
  Info.PolicyAt = Diagnose.locate(D.PolicyLoc);
  if (D.Result && D.Result->Escapes)
    describeEscape(D, *D.Result->Escapes);
}

Decisions Decider::run() {
  for (Decl *D : make_first_range(Reachable.reached()))
    decideCallsIn(Code.of(*D));
  forward();
  for (DecidedCall &D : Decided.Calls) {
    assert(
        (D.needsMark() || (!D.IsDemanded && D.Info.Decision == Policy::May)) &&
        "an 'always' or a 'never' would be dropped");
    assert((D.Info.Decision != Policy::Always || D.Result) &&
           "no call is 'always' before its result has been followed");
    if (D.needsMark())
      describe(D);
  }
  return std::move(Decided);
}

Decisions decideCalls(Sema &S, Bodies &Code, const Reachability &Reachable,
                      const Options &Opts, const OptionNames &Names,
                      Diagnoser &Diagnose) {
  return Decider(S, Code, Reachable, Opts, Names, Diagnose).run();
}

} // namespace must_elide
