//===- UnitMarks.cpp - Marking the calls of a translation unit ------------===//

#include "clang-plugin/Unit.h"
#include "clang/AST/ASTContext.h"

using namespace clang;

namespace must_elide {

void Unit::describe(Site &S) {
  Mark &Info = S.Info;
  Info.Options = Opts.ForPass;
  Info.Indirect = S.Target.IsIndirect;
  Info.Callee = displayName(S.Call, S.Target);
  Info.Caller = displayName(S.Occurrences.front().In->Owner);
  SourceLocation Loc = userLocation(S);
  Info.At = Diagnose.locate(Loc);
  if (Loc != S.Call.getExprLoc())
    Info.OriginAt = Diagnose.locate(S.Call.getExprLoc());
  Info.PolicyAt = Diagnose.locate(S.PolicyLoc);
  if (S.Escapes) {
    Info.Escape = S.Escapes->Note;
    Info.EscapeAt = Diagnose.locate(S.Escapes->Loc);
  }
}

/// The full-expression that the result of call \p N ends with, if it does. In
/// the range of a C++23 loop, all temporaries last as long as the loop.
static ExprWithCleanups *fullExpressionOf(const Node *N) {
  bool IsHeld = false;
  for (; N && isa<Expr>(N->S); N = N->Parent) {
    if (auto *Temporary = dyn_cast<MaterializeTemporaryExpr>(N->S);
        Temporary && !std::exchange(IsHeld, true) &&
        Temporary->getExtendingDecl())
      break;
    if (auto *Full = dyn_cast<ExprWithCleanups>(N->S))
      return Full;
  }
  return nullptr;
}

bool Unit::isDemanded(const Site &S) const {
  return S.Info.Decision != Policy::May ||
         ForwardsAlways.contains(S.Target.Definition);
}

void Unit::write(Site &S) {
  S.Written = &S.Call;
  if (!all_of(S.Occurrences, [&](const Occurrence &O) {
        return Marker::canMark(*O.N, S.Target);
      })) {
    if (isDemanded(S))
      Diagnose.policyWarning(
          userLocation(S), "the policy cannot be applied to this form of "
                           "call; call the coroutine by name from a function");
    return;
  }

  S.Info.ExpressionScope =
      S.Info.Awaited && all_of(S.Occurrences, [](const Occurrence &O) {
        return fullExpressionOf(O.N);
      });
  S.Written = Marks.markCall(S.Call, S.Info);
}

void Unit::writeScopes(const Site &S) {
  if (!S.MayGetSlot || S.Escapes || S.Info.Return == Returned::Operand)
    return;
  for (auto [In, N] : S.Occurrences) {
    if (S.Info.ExpressionScope)
      Marks.markFullExpression(*fullExpressionOf(N));
    else
      Marks.markBlock(*In, *N);
  }
}

void Unit::warnIfTooLate(const Site &S,
                         const llvm::SmallPtrSetImpl<Decl *> &Emitted) {
  if (isDemanded(S) && any_of(S.Occurrences, [&](const Occurrence &O) {
        return Emitted.contains(&O.In->Owner);
      }))
    Diagnose.policyWarning(userLocation(S),
                           "the call to '" + S.Info.Callee +
                               "' was compiled before any policy or MUST_ELIDE "
                               "was seen, and has none; move it below them");
}

void Unit::writeCalls(Body &B) {
  // Inner calls go first, as marking may replace an operand of an outer one.
  for (Node &N : llvm::reverse(B.Nodes)) {
    Site *S = SiteOf.lookup(dyn_cast<CallExpr>(N.S));
    if (!S || !S->needsMark())
      continue;
    if (!S->Written)
      write(*S);
    if (N.Holder && *N.Holder == N.S)
      *N.Holder = S->Written;
  }
}

void Unit::markAll(ArrayRef<Decl *> Released) {
  llvm::SmallPtrSet<Decl *, 32> Emitted;
  for (Decl *Root : Released)
    Reachability::forEachDefinition(*Root, [&](Decl &D) {
      if (Context.DeclMustBeEmitted(&D))
        Emitted.insert(&D);
    });

  auto Marked = llvm::make_filter_range(
      Sites, [](const Site &S) { return S.needsMark(); });
  for (Site &S : Marked) {
    describe(S);
    warnIfTooLate(S, Emitted);
    // A module's importers compare this hash with that of the unmarked code.
    if (Context.getCurrentNamedModule())
      for (const Occurrence &O : S.Occurrences)
        if (FunctionDecl *Function = O.In->function())
          Function->getODRHash();
  }

  // Until here the tree is as the user wrote it.
  for (Decl *D : make_first_range(Reachable.reached()))
    writeCalls(Code.of(*D));
  for (const Site &S : Marked)
    writeScopes(S);
  for (Body *Coroutine : Kept) {
    Mark Info;
    Info.Decision = Policy::Never;
    Marks.markKeep(*Coroutine, Info);
  }
}

} // namespace must_elide
