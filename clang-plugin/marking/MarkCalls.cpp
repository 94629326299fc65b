//===- MarkCalls.cpp - Writing the decisions into the syntax tree ---------===//

#include "clang-plugin/marking/MarkCalls.h"
#include "clang-plugin/marking/MarkerFactory.h"
#include "clang-plugin/marking/TreeEditor.h"
#include "clang/AST/ASTContext.h"
#include "clang/AST/Attr.h"

using namespace clang;

namespace must_elide {

namespace {
/// What goes round one node, from the inside out.
struct Wrappers {
  const DecidedCall *Call = nullptr;
  /// The node is the statement of a guaranteed tail call.
  const DecidedCall *TailCall = nullptr;
  /// The node is the address of the storage that this call is given.
  const DecidedCall *StorageOf = nullptr;
  /// The node is the body of a function that is published so.
  const Mark *Published = nullptr;
  bool ExpressionScope = false;
  bool BlockScope = false;
  bool KeepHeap = false;
};

struct LaterFirst {
  bool operator()(const Node *A, const Node *B) const {
    return A->Index > B->Index;
  }
};

/// The wrappers of one body. A node comes after the nodes in it.
using BodyWrappers = std::map<const Node *, Wrappers, LaterFirst>;
} // namespace

/// The value of the full-expression that the result of call \p N ends with, if
/// it does. In the range of a C++23 loop, all temporaries last as long as the
/// loop.
static const Node *fullExpressionOf(const Node *N) {
  bool IsHeld = false;
  for (; N->Parent && isa<Expr>(N->Parent->S); N = N->Parent) {
    if (auto *Temporary = dyn_cast<MaterializeTemporaryExpr>(N->Parent->S);
        Temporary && !std::exchange(IsHeld, true) &&
        Temporary->getExtendingDecl())
      break;
    if (isa<ExprWithCleanups>(N->Parent->S))
      return N;
  }
  return nullptr;
}

/// The `[[clang::musttail]] return` whose operand \p Call is, if any.
static const Node *tailStatementOf(const Node &Call) {
  const Node *Return = Call.Parent;
  while (Return && isa<ParenExpr>(Return->S))
    Return = Return->Parent;
  const Node *Statement =
      Return && isa<ReturnStmt>(Return->S) ? Return->Parent : nullptr;
  const auto *Attributed =
      Statement ? dyn_cast<AttributedStmt>(Statement->S) : nullptr;
  return Attributed && hasSpecificAttr<MustTailAttr>(Attributed->getAttrs())
             ? Statement
             : nullptr;
}

static void planWrappers(DecidedCall &D, BodyWrappers &Plan) {
  assert((D.Info.Return == Returned::No || !D.In.coroutine()) &&
         "a coroutine cannot forward a call");
  assert((D.Info.Return == Returned::No || !D.Info.isLasting()) &&
         "a lasting slot is not borrowed from the caller");
  if (const Node *Statement = tailStatementOf(D.N))
    Plan[Statement].TailCall = &D;
  else
    Plan[&D.N].Call = &D;
  if (D.GivenStorage)
    Plan[D.GivenStorage].StorageOf = &D;
  if (D.Info.isLasting())
    return;

  const Node *Full = D.Info.Awaited ? fullExpressionOf(&D.N) : nullptr;
  D.Info.ExpressionScope = Full != nullptr;
  if (!D.Result || D.Result->Escapes || D.Info.Return == Returned::Operand)
    return;
  const Block *Around = D.N.In;
  while (Around && !Around->Statement)
    Around = Around->Parent;
  if (Full)
    Plan[Full].ExpressionScope = true;
  else if (Around)
    Plan[Around->Statement].BlockScope = true;
}

namespace {
/// The calls that need a mark and cannot have one.
class LostCalls {
public:
  explicit LostCalls(Diagnoser &Diagnose) : Diagnose(Diagnose) {}

  void add(const DecidedCall &D, const Twine &Why) {
    Callees.insert(D.Target.Definition);
    if (D.IsDemanded)
      Diagnose.policyWarning(D.Loc,
                             "the call to '" + D.Info.Callee + "' " + Why);
  }

  bool includeCallTo(const Body &Callee) const {
    return Callees.contains(&Callee.Owner);
  }

private:
  Diagnoser &Diagnose;
  llvm::SmallPtrSet<const Decl *, 4> Callees;
};
} // namespace

// A scope that cannot be written leaves its slots to the scope around it.
static void wrap(Body &B, const BodyWrappers &Plan, TreeEditor &Editor,
                 MarkerFactory &Markers, LostCalls &Lost) {
  for (const auto &[N, Wanted] : Plan) {
    assert(N == &B.Nodes[N->Index] && "the node belongs to another body");
    Stmt *S = Editor.current(*N);
    if (Wanted.Call)
      S = Markers.markCall(cast<Expr>(*S), Wanted.Call->Info);
    if (Wanted.StorageOf)
      S = Markers.markStorage(cast<Expr>(*S),
                              Wanted.StorageOf->Info.StorageName);
    if (Wanted.TailCall)
      S = Markers.markTailCall(*S, Wanted.TailCall->Info);
    if (Wanted.ExpressionScope)
      S = Markers.markExpression(cast<Expr>(*S));
    if (Wanted.BlockScope)
      S = Markers.markBlock(*S, B.Owner);
    if (Wanted.KeepHeap)
      S = Markers.markKeepHeap(*S);
    if (Wanted.Published)
      S = Markers.markPublished(*S, *Wanted.Published);
    const DecidedCall *D = Wanted.Call ? Wanted.Call : Wanted.TailCall;
    if (!Editor.replace(B, *N, *S) && D)
      Lost.add(*D, "stands where its policy cannot be applied; make the call "
                   "in a statement of its own");
  }
}

/// The definitions in \p Released that code generation has not put off.
static llvm::SmallPtrSet<Decl *, 32> findEmitted(ArrayRef<Decl *> Released) {
  llvm::SmallPtrSet<Decl *, 32> Emitted;
  for (Decl *Root : Released)
    Reachability::forEachDefinition(*Root, [&](Decl &D) {
      if (D.getASTContext().DeclMustBeEmitted(&D))
        Emitted.insert(&D);
    });
  return Emitted;
}

void markCalls(Decisions &Decided, Bodies &Code, const Reachability &Reachable,
               ArrayRef<Decl *> Released, Diagnoser &Diagnose) {
  llvm::SmallPtrSet<Decl *, 32> Emitted = findEmitted(Released);
  llvm::MapVector<Body *, BodyWrappers> Plans;
  LostCalls Lost(Diagnose);
  for (DecidedCall &D : Decided.Calls) {
    if (!D.needsMark())
      continue;
    if (Emitted.contains(&D.In.Owner))
      Lost.add(D, "was compiled before any policy or MUST_ELIDE was seen, and "
                  "has none; move it below them");
    // No code follows such a call, so no mark can.
    if (D.Target.neverReturns())
      Lost.add(D, "cannot have a policy, as it is declared not to return; "
                  "remove 'noreturn'");
    else
      planWrappers(D, Plans[&D.In]);
  }
  for (Body *B : Decided.KeepHeap)
    Plans[B][&B->statements()].KeepHeap = true;
  for (const auto &[B, Info] : Decided.Published)
    Plans[B][&B->statements()].Published = &Info;
  if (Plans.empty() && Decided.AllMarked.empty())
    return;

  ASTContext &Context = Reachable.reached().front().first->getASTContext();
  TreeEditor Editor(Context, Code, Reachable);
  MarkerFactory Markers(Context);
  for (const auto &[B, Plan] : Plans)
    wrap(*B, Plan, Editor, Markers, Lost);

  // Only now is it known which calls have their marks. The pass is not to
  // report the others a second time.
  for (const auto &[B, Info] : Decided.AllMarked) {
    const Node &N = B->statements();
    if (!Lost.includeCallTo(*B))
      Editor.replace(*B, N, *Markers.markAllMarked(*Editor.current(N), Info));
  }
}

} // namespace must_elide
