//===- ValueRules.cpp - From an expression to what uses it ----------------===//

#include "clang-plugin/code/Aggregate.h"
#include "clang-plugin/escapes/ControlFlow.h"
#include "clang-plugin/escapes/Rules.h"
#include "clang-plugin/escapes/StandardLibrary.h"

using namespace clang;

namespace must_elide {

std::optional<Fact> copyOf(Trace &T, QualType Type, Fact F) {
  if (!F.To->isHandle() || !isBareHandle(Type))
    return F;
  if (F.To->How == Hold::Kept)
    return std::nullopt;
  return F.To->How == Hold::Unowned
             ? F.along(T.Ways.withNesting(T.Ways.handle(Hold::Copied),
                                          F.To->Nesting))
             : F;
}

void followCopy(Trace &T, Node &N, Fact F) {
  if (std::optional<Fact> Copy = copyOf(T, cast<Expr>(N.S)->getType(), F))
    T.follow(N, *Copy);
}

bool isEmptyValue(const Stmt &E) {
  return !isa<DeclRefExpr, CXXThisExpr, CallExpr>(E) &&
         all_of(E.children(), [](const Stmt *Child) {
           return !Child || isEmptyValue(*Child);
         });
}

static void followAssignmentTo(Trace &T, const Expr &Target, QualType Type,
                               const Expr *Source, Fact F, Node &At) {
  if (T.Ways.distance(Type, F.To).owns() && !isJustDestroyed(Target, At)) {
    if (F.To->isHandle() && F.To->isInPlace())
      T.overwrite(At, !Source || isEmptyValue(*Source));
    else if (!F.To->isKept() && isa<DeclRefExpr>(Target.IgnoreImpCasts()))
      T.doubt(At, "the coroutine's handle is overwritten here");
  }
  if (!F.To->isKept())
    T.replaces(At);
  if (!Source || !F.isStore() || !pointsToTarget(T, Type, F))
    return;
  // A container does not come to point to an element that is moved into it.
  if (!T.isProof() || pointsToTarget(T, Source->getType(), F))
    T.store(*Source, F, At);
}

void followAssignmentTo(Trace &T, const Invocation &I, const Expr *Source,
                        Fact F) {
  followAssignmentTo(T, *I.Object, I.typeOf(*I.Object), Source, F, I.Call);
}

static void initializeVariable(Trace &T, const VarDecl &Var, Fact F, Node &At) {
  if (Var.hasGlobalStorage())
    storeInVariable(T, &Var, storing(T, Var.getType(), F.To), At);
  else
    followVariable(T, Var, F, At);
}

/// The fact for an object whose \p Field has \p F.
static Fact inMember(Trace &T, const FieldDecl &Field, Fact F, Node &At) {
  if (Field.getParent()->isUnion() && F.To->How == Hold::Kept &&
      !isInStandardLibrary(Field))
    T.doubt(At, "the object is put in a union here, which does not destroy it");
  return F.along(T.Ways.member(Field, F.To));
}

static void initializeMember(Trace &T, const CXXCtorInitializer &Init, Fact F,
                             Node &At) {
  if (const IndirectFieldDecl *Nested = Init.getIndirectMember())
    for (const NamedDecl *Link : reverse(Nested->chain()))
      F = inMember(T, cast<FieldDecl>(*Link), F, At);
  else if (const FieldDecl *Field = Init.getMember())
    F = inMember(T, *Field, F, At);
  QualType Class = typeOf(*cast<CXXMethodDecl>(T.In.Owner).getParent());
  Fact Stored = storing(T, Class, adopt(T, Class, F, At).To);
  Stored.IsMember = Init.isAnyMemberInitializer();
  T.Found.Moves |= Stored.IsOwner;
  T.handsBack(At);
  storeInVariable(T, nullptr, Stored, At);
}

static void escapeByRepetition(Trace &T, Node &At) {
  T.report(Risk::Escapes, At,
           "the elements of this array would share one frame",
           "initialise each element by a call of its own");
}

static void followIntoList(Trace &T, Node &N, Node &List, Fact F) {
  const auto &E = cast<Expr>(*List.S);
  Aggregate Parts(E);
  if (Parts.Filler == N.S && T.From.Slot)
    return escapeByRepetition(T, List);
  for (auto [Field, Init] : Parts.Inits)
    if (Field && Init == N.S)
      F = inMember(T, *Field, F, List);
  T.Found.Moves |= T.Ways.distance(E.getType(), F.To).owns();
  T.follow(List, adopt(T, E.getType(), F, List));
}

static void followIntoLambda(Trace &T, Node &N, Node &Lambda, Fact F) {
  const auto &E = cast<LambdaExpr>(*Lambda.S);
  for (auto [Field, Init] : Aggregate(E).Inits) {
    if (Init != N.S)
      continue;
    Fact Closure = inMember(T, *Field, F, Lambda);
    T.Found.Moves |= Closure.To->Length.owns();
    T.follow(Lambda, Closure);
    // The closure may be called where the analysis does not look.
    for (const FunctionDecl *Operator : callOperatorsOf(*E.getLambdaClass())) {
      Operator = definitionOf(Operator);
      if (!Operator)
        continue;
      Summary Called = T.ask(entryOf(T, *Operator, nullptr, Closure));
      Called.Destroys = std::min(Called.Destroys, Certainty::Maybe);
      Called.Disposes = false;
      absorb(T, Called, Lambda, *Operator);
      for (auto [Through, Stored] : Called.Stores)
        if (!Through)
          T.store(E, Stored, Lambda);
    }
  }
}

Node *callOfMember(Node &Access) {
  if (!isa<CXXMethodDecl>(cast<MemberExpr>(Access.S)->getMemberDecl()))
    return nullptr;
  Node *Call = Access.Parent;
  while (Call && isa<ParenExpr>(Call->S))
    Call = Call->Parent;
  return Call && isa<CXXMemberCallExpr>(Call->S) ? Call : nullptr;
}

static void followIntoMember(Trace &T, Node &N, Node &Access, Fact F) {
  const auto &Member = cast<MemberExpr>(*Access.S);
  if (Node *Call = callOfMember(Access))
    return followIntoCall(T, N, *Call, F);
  const auto *Field = dyn_cast<FieldDecl>(Member.getMemberDecl());
  if (Field && Field == F.To->Field)
    T.follow(Access, F.along(F.To->Rest));
  else if (Field && isInStandardLibrary(*Field->getParent()) &&
           T.Ways.reaches(Member.getType(), F.To))
    T.follow(Access, F);
}

bool isGivenToSmartPointer(const Node &New) {
  Node *User = New.Parent;
  while (User && isa<ImplicitCastExpr, ParenExpr>(User->S))
    User = User->Parent;
  if (!User || !isa<CXXConstructExpr, CXXMemberCallExpr>(User->S))
    return false;
  Invocation I(*User);
  ClassRole Role = roleOf(classOf(
      I.Object ? I.typeOf(*I.Object->IgnoreImpCasts()) : I.Result.getType()));
  return I.Arguments.size() == 1 &&
         (Role == ClassRole::UniquePointer || Role == ClassRole::SharedPointer);
}

static void followIntoNew(Trace &T, Node &N, Node &Parent, Fact F) {
  const auto &New = cast<CXXNewExpr>(*Parent.S);
  if (N.S != New.getInitializer())
    return T.follow(Parent, F);
  Fact Stored = storing(T, New.getAllocatedType(), F.To);
  T.Found.Moves |= Stored.IsOwner;
  if (isGivenToSmartPointer(Parent))
    return T.follow(Parent, F);

  T.doubt(Parent, "the object is put here in storage that may not destroy it");
  if (New.getOperatorNew()->isReservedGlobalPlacementOperator()) {
    Stored.IsRaw = true;
    T.store(*New.getPlacementArg(0), Stored, Parent);
  } else if (Stored.IsOwner && T.From.Slot) {
    storeOutside(T, Stored, Parent, "the heap", "use std::make_unique");
  } else if (Stored.IsOwner) {
    F.To = T.Ways.ownedBy(New.getType(), F.To);
  }
  T.follow(Parent, F);
}

static void followIntoCast(Trace &T, Node &Parent, Fact F) {
  const auto &Cast = cast<CastExpr>(*Parent.S);
  QualType Type = Cast.getType();
  if (Cast.getCastKind() == CK_LValueToRValue)
    followCopy(T, Parent, F);
  else if (Cast.isGLValue() || Type->isPointerType())
    T.follow(Parent, F);
  else if (!Type->isVoidType() && !Type->isBooleanType())
    T.doubt(Parent, "this cast hides the object");
}

static void followIntoBinary(Trace &T, Node &N, Node &Parent, Fact F) {
  const auto &Binary = cast<BinaryOperator>(*Parent.S);
  QualType Type = Binary.getType();
  if (Binary.getOpcode() == BO_Assign && Binary.getRHS() == N.S)
    return T.store(*Binary.getLHS(), storing(T, Type, F.To), Parent);
  if (Binary.getOpcode() == BO_Assign)
    followAssignmentTo(T, *Binary.getLHS(), Type, Binary.getRHS(), F, Parent);
  if (Binary.isPtrMemOp()) {
    T.doubt(Parent, "the object is used here through a pointer to a member");
    if (F.To->Field && T.Ways.reaches(Type, F.To->Rest))
      T.follow(Parent, F.along(F.To->Rest));
  } else if (!Binary.isCommaOp() &&
             (Type->isPointerType() || T.Ways.reaches(Type, F.To))) {
    T.follow(Parent, F);
  }
}

static void followOpaque(Trace &T, const OpaqueValueExpr *Value, Fact F) {
  for (Node *Use : T.In.uses(Value))
    T.follow(*Use, F);
}

static void followIntoAwait(Trace &T, Node &N, Node &Parent, Fact F) {
  const auto &Await = cast<CoroutineSuspendExpr>(*Parent.S);
  if (N.S == Await.getCommonExpr())
    followOpaque(T, Await.getOpaqueValue(), F);
  else if (N.S == Await.getResumeExpr())
    T.follow(Parent, F);
  else if (T.From.Kind == Entry::Call && T.From.Start == &N)
    T.report(Risk::Escapes, Parent,
             "await_suspend returns before the coroutine is resumed");
  else if (F.To->How == Hold::Taken)
    T.Found.Loses = true;
}

static void followIntoExpression(Trace &T, Node &N, Node &Parent, Fact F) {
  const auto &E = cast<Expr>(*Parent.S);
  if (isa<CXXBindTemporaryExpr>(E))
    for (Fact Stored : followDestructors(T, E.getType(), F, Parent))
      T.store(E, Stored, Parent);
  if (passesOn(E, *N.S))
    return T.follow(Parent, F);

  if (const auto *Temporary = dyn_cast<MaterializeTemporaryExpr>(&E)) {
    if (const auto *Var =
            dyn_cast_if_present<VarDecl>(Temporary->getExtendingDecl());
        Var && Var->hasGlobalStorage())
      return storeInVariable(T, Var, storing(T, E.getType(), F.To), Parent);
    T.follow(Parent, F);
  } else if (isa<MemberExpr>(E)) {
    followIntoMember(T, N, Parent, F);
  } else if (isa<CXXConstructExpr>(E) && E.getType()->isArrayType()) {
    escapeByRepetition(T, Parent);
  } else if (isa<CallExpr, CXXConstructExpr>(E)) {
    followIntoCall(T, N, Parent, F);
  } else if (isa<CoroutineSuspendExpr>(E)) {
    followIntoAwait(T, N, Parent, F);
  } else if (isa<LambdaExpr>(E)) {
    followIntoLambda(T, N, Parent, F);
  } else if (isa<BinaryOperator>(E)) {
    followIntoBinary(T, N, Parent, F);
  } else if (isa<CastExpr>(E)) {
    followIntoCast(T, Parent, F);
  } else if (isa<CXXNewExpr>(E)) {
    followIntoNew(T, N, Parent, F);
  } else if (isa<InitListExpr, CXXParenListInitExpr>(E)) {
    followIntoList(T, N, Parent, F);
  } else if (const auto *Opaque = dyn_cast<OpaqueValueExpr>(&E)) {
    followOpaque(T, Opaque, F);
  } else if (const auto *Elvis = dyn_cast<BinaryConditionalOperator>(&E);
             Elvis && N.S == Elvis->getCommon()) {
    followOpaque(T, Elvis->getOpaqueValue(), F);
  } else if (isa<CXXThrowExpr>(E)) {
    storeOutside(T, storing(T, cast<Expr>(N.S)->getType(), F.To), Parent,
                 "an exception");
  } else if (isa<AtomicExpr>(E)) {
    T.doubt(Parent, "the object is used here in an atomic operation");
  } else if (T.Ways.reaches(E.getType(), F.To)) {
    T.follow(Parent, F);
  }
}

void followValue(Trace &T, Node &N, Fact F) {
  if (N.Initializes)
    return initializeVariable(T, *N.Initializes, F, N);
  if (N.InitializesMember)
    return initializeMember(T, *N.InitializesMember, F, N);
  Node *Parent = N.Parent;
  if (!Parent)
    return;

  if (isa<Expr>(Parent->S)) {
    followIntoExpression(T, N, *Parent, F);
  } else if (isa<ReturnStmt>(Parent->S) && T.In.function()) {
    T.addResult(F);
    T.handsBack(*Parent);
  } else if (isa<ReturnStmt>(Parent->S)) {
    storeOutside(T, storing(T, cast<Expr>(N.S)->getType(), F.To), N,
                 "the block's result");
  } else if (isa<AsmStmt>(Parent->S)) {
    T.doubt(*Parent, "the object is given to assembly code here");
  } else if (Node *Outer = Parent->Parent;
             Outer && isa<StmtExpr>(Outer->S) &&
             cast<CompoundStmt>(Parent->S)->body_back() == N.S) {
    T.follow(*Outer, F);
  }
}

} // namespace must_elide
