//===- Unit.cpp - Deciding the calls of a translation unit ----------------===//

#include "clang-plugin/Unit.h"
#include "clang/AST/ASTContext.h"
#include "clang/AST/ExprCXX.h"
#include "clang/AST/StmtCXX.h"
#include "clang/Basic/SourceManager.h"

using namespace clang;

namespace must_elide {

Unit::Site &Unit::siteOf(CallExpr &Call) {
  Site *&S = SiteOf[&Call];
  if (!S) {
    S = &Sites.emplace_back(Call);
    if (S->Target.isPlain())
      Callers[S->Target.Definition].push_back(S);
  }
  return *S;
}

/// What MUST_ELIDE or MUST_NOT_ELIDE asks, if \p Comma is their expansion.
static std::optional<Policy> macroRequest(const BinaryOperator &Comma) {
  const auto *Reference =
      dyn_cast<DeclRefExpr>(Comma.getLHS()->IgnoreParenCasts());
  const auto *Value =
      Reference ? dyn_cast<EnumConstantDecl>(Reference->getDecl()) : nullptr;
  if (!Value || cast<EnumDecl>(Value->getDeclContext())->getName() !=
                    "must_elide_request")
    return std::nullopt;
  return Value->getName() == "always" ? Policy::Always : Policy::Never;
}

// An inner macro is met later, and so wins.
void Unit::collectMacro(BinaryOperator &Comma) {
  std::optional<Policy> Request = macroRequest(Comma);
  if (!Request)
    return;
  bool WrapsCall = false;
  forEachResult(*Comma.getRHS(), [&](Expr &Result) {
    auto *Call = dyn_cast<CallExpr>(&Result);
    if (!Call)
      return;
    Site &S = siteOf(*Call);
    if (!Call->getType()->isRecordType() &&
        !Policies.promiseOf(S.Target, Call->getExprLoc()))
      return;
    S.Info.Decision = *Request;
    S.Info.DecidedBy = Rule::Macro;
    WrapsCall = true;
  });
  if (!WrapsCall)
    Diagnose.policyWarning(
        Comma.getRHS()->getExprLoc(),
        Twine(Request == Policy::Always ? "MUST_ELIDE" : "MUST_NOT_ELIDE") +
            " has no effect: its operand is not a call to a coroutine; put it "
            "directly around the call");
}

void Unit::collect(Body &B) {
  for (Node &N : B.Nodes) {
    if (auto *Call = dyn_cast<CallExpr>(N.S))
      siteOf(*Call).Occurrences.push_back({&B, &N});
    else if (auto *Await = dyn_cast<CoawaitExpr>(N.S);
             Await && !Await->isImplicit())
      Awaited.forEachAwaitedCall(*Await->getOperand(), [&](CallExpr &Call) {
        ++siteOf(Call).TimesAwaited;
      });
    else if (auto *Comma = dyn_cast<BinaryOperator>(N.S);
             Comma && Comma->isCommaOp())
      collectMacro(*Comma);
  }
}

/// Whether \p N makes the object that its coroutine returns. The type of that
/// call does not make it a call to a coroutine.
static bool makesReturnObject(const Body &In, const Node &N) {
  const CoroutineBodyStmt *Coroutine = In.coroutine();
  const Node *Part = &N;
  while (Coroutine && Part->Parent->S != Coroutine)
    Part = Part->Parent;
  return Coroutine && Part->S != Coroutine->getBody();
}

void Unit::decide(Site &S) {
  if (S.Occurrences.empty() ||
      (S.Target.Function && S.Target.Function->getBuiltinID()))
    return;
  Mark &Info = S.Info;
  bool ByMacro = Info.DecidedBy == Rule::Macro;
  auto [In, N] = S.Occurrences.front();
  if (!S.Target.Definition && !ByMacro &&
      (S.Call.isGLValue() || makesReturnObject(*In, *N)))
    return;

  Info.AwaitedType =
      S.Call.isPRValue() && Awaited.isAwaitedType(S.Call.getType());
  Info.Awaited = S.TimesAwaited == S.Occurrences.size();
  S.IsMarked = ByMacro || Info.Awaited;

  if (!S.Target.isPlain()) {
    SourceLocation Loc = userLocation(S);
    CXXRecordDecl *Promise = Policies.promiseOf(S.Target, Loc);
    bool HasPolicy = Promise && Policies.hasPolicy(*Promise);
    S.IsMarked |= HasPolicy || Info.AwaitedType;
    if (HasPolicy && !ByMacro) {
      PolicyAnswer Answer =
          Policies.decide(*Promise, S.Target.argumentsWithoutObject(), Loc);
      Info.Decision = Answer.Decision;
      Info.DecidedBy = Answer.DecidedBy;
      S.PolicyLoc = Answer.Loc;
    }
  }
}

void Unit::findFate(Site &S) {
  std::optional<Returned> Agreed;
  for (auto [In, N] : S.Occurrences) {
    Fate F = Escapes.fateOf(*In, *N);
    if (!S.Escapes)
      S.Escapes = F.Escapes;
    if (Agreed && *Agreed != F.Return) {
      // One mark serves all uses of a default argument.
      if (!S.Escapes && (*Agreed == Returned::No || F.Return == Returned::No))
        S.Escapes = {N->S->getBeginLoc(),
                     "the object is returned by some uses of this call and not "
                     "by others"};
      F.Return = S.Escapes ? Returned::No : Returned::Part;
    }
    Agreed = F.Return;
  }

  if (S.Info.DecidedBy == Rule::Macro)
    S.Escapes.reset();
  S.Info.Return = S.Escapes ? Returned::No : Agreed.value_or(Returned::No);
}

void Unit::allowSlot(Site &S) {
  if (!std::exchange(S.MayGetSlot, true) && !S.Info.Awaited)
    findFate(S);
}

/// \p Root is `always`, or calls a function that returns such a frame. If it is
/// returned in its turn, the same holds for all callers of its function.
void Unit::forwardAlways(Site &Root) {
  SmallVector<Site *> Worklist = {&Root};
  while (!Worklist.empty()) {
    Site &S = *Worklist.pop_back_val();
    S.IsMarked = true;
    allowSlot(S);
    if (S.Info.Return == Returned::No)
      continue;
    for (const Occurrence &O : S.Occurrences)
      if (ForwardsAlways.insert(&O.In->Owner).second)
        append_range(Worklist, Callers.lookup(&O.In->Owner));
  }
}

/// A macro or the awaited rule applies to the calls that \p Forwarder returns.
/// Marks those, and returns whether there are any.
bool Unit::passRequestOn(FunctionDecl &Forwarder) {
  // A recursive call is taken to lead to a coroutine.
  if (auto [Known, IsNew] = TakesRequests.try_emplace(&Forwarder, true); !IsNew)
    return Known->second;

  bool Found = false;
  auto Consider = [&](CallExpr &Call, bool IsAwaitedArgument) {
    Site &S = siteOf(Call);
    if (S.Occurrences.empty() || !Call.isPRValue())
      return;
    allowSlot(S);
    if (IsAwaitedArgument && S.Info.Return == Returned::Part)
      S.Info.Return = Returned::Result;
    if (S.Info.Return == Returned::No || S.Info.Return == Returned::Part ||
        (S.Target.isPlain() && !passRequestOn(*S.Target.Definition)))
      return;
    S.IsRequested = Found = true;
  };
  for (Node &N : Code.of(Forwarder).Nodes) {
    if (auto *Call = dyn_cast<CallExpr>(N.S);
        Call && Context.hasSameUnqualifiedType(Call->getType(),
                                               Forwarder.getReturnType()))
      Consider(*Call, false);
    else if (auto *Return = dyn_cast<ReturnStmt>(N.S);
             Return && Return->getRetValue())
      Awaited.forEachAwaitedCall(*Return->getRetValue(),
                                 [&](CallExpr &Call) { Consider(Call, true); });
  }
  return TakesRequests[&Forwarder] = Found;
}

/// Where to report \p S: at the call, or else where the user's code leads into
/// the system header that holds it.
SourceLocation Unit::userLocation(const Site &S) const {
  const SourceManager &Sources = Context.getSourceManager();
  auto IsUsers = [&](SourceLocation Loc) {
    return Loc.isValid() && !Sources.isInSystemHeader(Loc);
  };
  auto [In, First] = S.Occurrences.front();
  for (const Node *N = First; N && isa<Expr>(N->S); N = N->Parent)
    if (SourceLocation Loc = cast<Expr>(N->S)->getExprLoc(); IsUsers(Loc))
      return Loc;
  SourceLocation Led = Reachable.reached().lookup(&In->Owner);
  return IsUsers(Led) ? Led : S.Call.getExprLoc();
}

void Unit::decideAll() {
  for (Decl *D : make_first_range(Reachable.reached())) {
    Body &B = Code.of(*D);
    collect(B);
    if (const CoroutineBodyStmt *Coroutine = B.coroutine())
      if (CXXRecordDecl &Promise = promiseOf(*Coroutine);
          Policies.hasPolicy(Promise) &&
          Policies.decideForAllCalls(Promise) == Policy::Never)
        Kept.push_back(&B);
  }

  for (Site &S : Sites)
    decide(S);
  for (Site &S : Sites) {
    if (S.IsMarked && S.Target.isPlain() &&
        !passRequestOn(*S.Target.Definition))
      S.IsMarked = S.Info.Decision != Policy::May;
    if (S.IsMarked && S.Info.Awaited)
      allowSlot(S);
  }
  for (Site &S : Sites)
    if (S.IsMarked && S.Info.Decision == Policy::Always)
      forwardAlways(S);
}

std::vector<std::string> Unit::unmatchedOptions() {
  return Awaited.unmatchedOptions(*Context.getTranslationUnitDecl());
}

} // namespace must_elide
