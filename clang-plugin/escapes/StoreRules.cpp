//===- StoreRules.cpp - From the target of a store to what holds it -------===//
//
// The target is looked for in the expression that names it. Where that comes to
// a pointer, a view or a proxy, the search goes on in whatever that was made
// from: its initialiser here, and each assignment to it as its uses are
// followed.
//
//===----------------------------------------------------------------------===//

#include "clang-plugin/code/Aggregate.h"
#include "clang-plugin/escapes/Rules.h"
#include "clang-plugin/escapes/StandardLibrary.h"
#include "clang/AST/Attr.h"

using namespace clang;

namespace must_elide {

/// For an owner that is kept in a member, a global or a pool.
static constexpr llvm::StringLiteral GiveStorageAdvice =
    "give the frame storage that lasts as long, with MUST_ELIDE_IN";

Fact storing(Trace &T, QualType Type, const Path *To) {
  Distance D = T.Ways.distance(Type, To);
  return {To, std::max(D.Pointers, 0), D.owns()};
}

bool pointsToTarget(Trace &T, QualType Type, Fact F) {
  assert(F.isStore() && "only a store has a target");
  return Type->isReferenceType() ||
         T.Ways.distance(Type, F.To).Pointers > F.StoredPointers;
}

void storeOutside(Trace &T, Fact F, Node &At, const Twine &Place,
                  const Twine &Advice) {
  if (!F.IsOwner)
    T.doubt(At, "a pointer to the object is stored here in " + Place);
  else if (F.To->How == Hold::Copied)
    T.doubt(At, "the coroutine's handle is stored here in " + Place);
  else if (F.Through == Via::DrainedProxy)
    T.doubt(At, "the object is moved here into " + Place +
                    ", which may still have it when the block ends");
  else if (F.To->goesThroughThread())
    abandon(T, Risk::Abandoned, At, "a thread in " + Place,
            "join the thread in the block of the call");
  else
    T.report(Risk::Escapes, At, "the object is moved here into " + Place,
             Advice, F.To->How);
}

/// Names the target of \p F, which is \p Var or one of its members.
static std::string placeName(const VarDecl *Var, StringRef Kind, Fact F) {
  std::string Member;
  if (F.IsMember && F.To->Field && F.To->Field->getIdentifier())
    Member = "the member '" + F.To->Field->getNameAsString() + "'";
  if (!Var)
    return Member.empty() ? "'*this'" : Member;
  std::string Whole = Kind.str() + "'" + Var->getNameAsString() + "'";
  return Member.empty() ? Whole : Member + " of " + Whole;
}

/// Whether \p Type is one of the user's that may free what it points to.
static bool mayManageStorage(QualType Type) {
  const CXXRecordDecl *Class = classOf(Type);
  return Class && !Class->hasTrivialDestructor() &&
         !isInStandardLibrary(*Class);
}

static Fact throughProxy(Trace &T, QualType Type, Fact F) {
  if (mayManageStorage(Type) && pointsToTarget(T, Type, F))
    F.Through = std::max(F.Through, Via::Proxy);
  return F;
}

static void storeInLocal(Trace &T, const VarDecl &Var, Fact F, Node &At) {
  assert(T.In.declares(Var) && !Var.hasGlobalStorage() && "not a local");
  QualType Type = Var.getType();
  bool Points = pointsToTarget(T, Type, F);
  if (F.IsOwner && !F.To->isKept())
    T.doubt(At, "the coroutine's handle is assigned here to " +
                    placeName(&Var, "", F));
  if (const Expr *Init = Var.getInit())
    T.store(*Init, F, At);
  else if (Var.isExceptionVariable() && Points)
    storeOutside(T, F, At, "an exception");
  if (Type->isReferenceType())
    return;
  if (Points)
    followVariable(T, Var, F, At);
  if (Points && F.IsOwner && mayManageStorage(Type) && !T.isProof())
    F.To = T.Ways.ownedBy(Type, F.To);
  else if (Points && !T.Ways.distance(Type, F.To).owns())
    return;

  // Through a mere pointer out there, a thread or a coroutine that is already
  // running could take the frame.
  if ((F.IsOwner || T.isProof()) && T.From.Slot &&
      T.In.outlives(Var, *T.From.Slot))
    storeOutside(T, F, At,
                 placeName(&Var, "", F) +
                     ", which outlives the block of the call",
                 "declare '" + Var.getName() + "' in the block of the call");
  followVariable(T, Var, {F.To}, At);
}

static void storeInParameter(Trace &T, const ParmVarDecl &Var, Fact F,
                             Node &At) {
  bool Points = pointsToTarget(T, Var.getType(), F);
  if (T.From.Slot) {
    storeOutside(T, F, At, placeName(&Var, "the parameter ", F),
                 GiveStorageAdvice);
  } else if (Points) {
    T.addStore(&Var, F);
  }
  // What else is done with a reference shows when the caller follows its own.
  if (!Var.getType()->isReferenceType())
    followVariable(T, Var, Points ? F : Fact{F.To}, At);
}

static void storeInGlobal(Trace &T, const VarDecl &Var, Fact F, Node &At) {
  std::string Place =
      placeName(&Var, Var.isStaticLocal() ? "the static " : "the global ", F);
  storeOutside(T, F, At, Place, GiveStorageAdvice);
  if (F.IsOwner && F.To->isKept() && Var.getTLSKind() == VarDecl::TLS_None &&
      !Var.hasAttr<OMPThreadPrivateDeclAttr>())
    T.report(Risk::OutlivesThread, At,
             "the object is moved here into " + Place +
                 ", which outlives the thread",
             GiveStorageAdvice);
}

static void storeInObjectUnderConstruction(Trace &T, Fact F, Node &At) {
  const auto &Constructor = cast<CXXConstructorDecl>(T.In.Owner);
  bool Points = pointsToTarget(T, typeOf(*Constructor.getParent()), F);
  for (const CXXCtorInitializer *Init : Constructor.inits()) {
    if (Init->isAnyMemberInitializer()) {
      if (Points && Init->getAnyMember() == F.To->Field)
        T.store(*Init->getInit(), F.along(F.To->Rest), At);
    } else if (!T.isProof() ||
               T.Ways.reaches(Init->getInit()->getType(), F.To)) {
      T.store(*Init->getInit(), F, At);
    }
  }
  T.merge(T.ask(T.nested(Entry::Uses, Points ? F : Fact{F.To}, nullptr)), At);
}

void storeInVariable(Trace &T, const VarDecl *Var, Fact F, Node &At) {
  if (Var && !Var->hasGlobalStorage())
    F = throughProxy(T, Var->getType(), F);
  if (Var && F.Through == Via::Proxy &&
      T.Shared.Waits.waitsAfter(T.In, At, T.From.Slot, Var))
    F.Through = Via::DrainedProxy;

  if (Var && Var->hasGlobalStorage())
    return storeInGlobal(T, *Var, F, At);
  if (Var && T.In.coroutine() && Var == T.In.coroutine()->getPromiseDecl())
    return storeOutside(T, F, At,
                        placeName(nullptr, "", F) +
                            " of the promise, which outlives the coroutine's "
                            "body");
  if (Var && T.In.declares(*Var))
    return storeInLocal(T, *Var, F, At);
  if (const auto *Parameter = dyn_cast_if_present<ParmVarDecl>(Var);
      Parameter && Parameter->getDeclContext() == T.In.function())
    return storeInParameter(T, *Parameter, F, At);

  const FieldDecl *Capture = captureOf(T.In, Var);
  if (T.From.Slot || (Var && !Capture))
    return storeOutside(T, F, At, placeName(Var, "the captured ", F),
                        GiveStorageAdvice);
  T.addStore(nullptr, Capture ? F.along(T.Ways.member(*Capture, F.To)) : F);
  if (isa<CXXConstructorDecl>(T.In.Owner))
    storeInObjectUnderConstruction(T, F, At);
}

static void storeInBinding(Trace &T, const BindingDecl &Binding, Fact F,
                           Node &At) {
  if (const FieldDecl *Capture = captureOf(T.In, &Binding);
      Capture && !T.From.Slot)
    T.addStore(nullptr, F.along(T.Ways.member(*Capture, F.To)));
  else
    T.store(*Binding.getBinding(), F, At);
}

static void storeInMember(Trace &T, const MemberExpr &Member, Fact F,
                          Node &At) {
  const auto *Field = dyn_cast<FieldDecl>(Member.getMemberDecl());
  if (!Field)
    return storeInVariable(T, cast<VarDecl>(Member.getMemberDecl()), F, At);

  const Expr &Base = *Member.getBase();
  QualType Class = Base.IgnoreParenImpCasts()->getType();
  if (Class->isPointerType())
    Class = Class->getPointeeType();
  F.To = T.Ways.member(*Field, F.To);
  F.IsMember = F.To->Field == Field;
  if (Field->getParent()->isUnion() || F.To->How == Hold::Hidden)
    T.doubt(At, "the object is put here in a member that may not destroy it");
  if (F.IsRaw && F.IsOwner && mayManageStorage(Class)) {
    F = {T.Ways.ownedBy(Class, F.To), 0, true, false, F.IsMember};
  } else if (F.IsOwner) {
    F = adopt(T, Class, F, At);
  }
  T.store(Base, F, At);
}

/// \p Whole lists the initialisers of an array, an aggregate or a closure.
static void storeInAggregate(Trace &T, const Expr &Whole, Fact F, Node &At) {
  bool Points = pointsToTarget(T, Whole.getType(), F);
  Aggregate Parts(Whole);
  if (Parts.Filler && T.isProof())
    T.store(*Parts.Filler, F, At);
  for (auto [Field, Init] : Parts.Inits) {
    if (!Field || isInStandardLibrary(*Field->getParent())) {
      if (T.Ways.reaches(Init->getType(), F.To) &&
          (Points || Init->isPRValue()))
        T.store(*Init, F, At);
    } else if (Points && Field == F.To->Field) {
      Fact Inner = F.along(F.To->Rest);
      Inner.IsMember = false;
      T.store(*Init, Inner, At);
    }
  }
}

static void storeInOperands(Trace &T, const Expr &Target, Fact F, Node &At) {
  for (const Stmt *Child : Target.children()) {
    const auto *E = dyn_cast_if_present<Expr>(Child);
    if (E && (passesOn(Target, *E) ||
              (!isa<ConditionalOperator>(Target) &&
               (isa<CastExpr>(Target) || E->getType()->isPointerType() ||
                T.Ways.reaches(E->getType(), F.To)))))
      T.store(*E, F, At);
  }
}

void storeInto(Trace &T, const Expr &Target, Fact F, Node &At) {
  Node *N = T.In.nodeOf(&Target);
  if (isa<CXXThisExpr>(Target)) {
    storeInVariable(T, nullptr, F, At);
  } else if (const auto *Name = dyn_cast<DeclRefExpr>(&Target)) {
    if (const auto *Binding = dyn_cast<BindingDecl>(Name->getDecl()))
      storeInBinding(T, *Binding, F, At);
    else if (const auto *Var = dyn_cast<VarDecl>(Name->getDecl()))
      storeInVariable(T, Var, F, At);
  } else if (const auto *Member = dyn_cast<MemberExpr>(&Target)) {
    if (isa<FieldDecl, VarDecl>(Member->getMemberDecl()))
      storeInMember(T, *Member, F, At);
  } else if (isa<CallExpr, CXXConstructExpr>(Target) && N) {
    storeThroughCall(T, Invocation(*N), F, At);
  } else if (isa<InitListExpr, CXXParenListInitExpr, LambdaExpr>(Target) &&
             !Target.isGLValue()) {
    storeInAggregate(T, Target, F, At);
  } else if (const auto *Opaque = dyn_cast<OpaqueValueExpr>(&Target)) {
    if (const Expr *Source = Opaque->getSourceExpr())
      T.store(*Source, F, At);
  } else if (const auto *Argument = dyn_cast<CXXDefaultArgExpr>(&Target)) {
    T.store(*Argument->getExpr(), F, At);
  } else if (const auto *Init = dyn_cast<CXXDefaultInitExpr>(&Target)) {
    T.store(*Init->getExpr(), F, At);
  } else if (Target.isPRValue() && !pointsToTarget(T, Target.getType(), F) &&
             isa<CoroutineSuspendExpr, CastExpr>(Target)) {
    return;
  } else if (isa<CoroutineSuspendExpr>(Target)) {
    storeOutside(T, F, At, "what a co_await has led to");
  } else if (isa<CXXNewExpr>(Target) && N && isGivenToSmartPointer(*N)) {
    if (const Expr *Init = cast<CXXNewExpr>(Target).getInitializer())
      T.store(*Init, F, At);
  } else if (isa<CXXNewExpr>(Target) && T.From.Slot) {
    storeOutside(T, F, At, "the heap", "use std::make_unique");
  } else if (isa<CXXNewExpr, StmtExpr, AtomicExpr, VAArgExpr>(Target) ||
             Target.getType()->isIntegerType()) {
    T.doubt(At, "the object is moved here into memory with no known owner");
  } else {
    if (isa<MaterializeTemporaryExpr>(Target) && N) {
      F = throughProxy(T, Target.getType(), F);
      T.follow(*N, pointsToTarget(T, Target.getType(), F) ? F : Fact{F.To});
    }
    storeInOperands(T, Target, F, At);
  }
}

} // namespace must_elide
