//===- FlowTargets.cpp - From the target of a move to what holds it -------===//

#include "clang-plugin/code/CallTarget.h"
#include "clang-plugin/escapes/Flow.h"
#include "clang/AST/ExprCXX.h"
#include "clang/AST/StmtCXX.h"

using namespace clang;

namespace must_elide {

/// The owner is moved into the object that \p Target names, points to or views.
void Flow::moveInto(const Expr &Target, SourceLocation Loc) {
  Transferred = true;
  if (Target.isGLValue() && !isView(Target.getType()))
    Known.Types.add(Target.getType());

  if (isa<CXXThisExpr>(Target)) {
    moveIntoVariable(nullptr, Loc);
  } else if (const auto *Reference = dyn_cast<DeclRefExpr>(&Target)) {
    const ValueDecl *D = Reference->getDecl();
    if (const auto *Binding = dyn_cast<BindingDecl>(D))
      D = Binding->getDecomposedDecl();
    if (const auto *Var = dyn_cast_if_present<VarDecl>(D))
      moveIntoVariable(Var, Loc);
  } else if (const auto *Member = dyn_cast<MemberExpr>(&Target)) {
    if (const auto *Static = dyn_cast<VarDecl>(Member->getMemberDecl()))
      moveIntoVariable(Static, Loc);
    else
      moveInto(*Member->getBase(), Loc);
  } else if (const auto *Call = dyn_cast<CallExpr>(&Target)) {
    moveIntoResultOf(*Call, Loc);
  } else if (const auto *Temporary =
                 dyn_cast<MaterializeTemporaryExpr>(&Target)) {
    if (Node *N = In.nodeOf(Temporary))
      follow(*N, Hold::Reference);
    if (isView(Target.getType()))
      moveInto(*Temporary->getSubExpr(), Loc);
  } else if (const auto *Opaque = dyn_cast<OpaqueValueExpr>(&Target)) {
    if (const Expr *Source = Opaque->getSourceExpr())
      moveInto(*Source, Loc);
  } else if (const auto *Default = dyn_cast<CXXDefaultArgExpr>(&Target)) {
    moveInto(*Default->getExpr(), Loc);
  } else if (isa<CoroutineSuspendExpr>(Target) ||
             (Origin && isa<CXXNewExpr>(Target))) {
    escape(Loc, "the object is moved here into one that lives elsewhere");
  } else if (!isa<LambdaExpr>(Target)) {
    const auto *Subscript = dyn_cast<ArraySubscriptExpr>(&Target);
    SmallVector<Expr *> Sources;
    for (const Stmt *Child : Target.children())
      if (const auto *E = dyn_cast_if_present<Expr>(Child);
          E && !(Subscript && E == Subscript->getIdx()))
        Sources.push_back(const_cast<Expr *>(E));
    // An object is built from many things that it is no view of.
    if (isa<CXXConstructExpr, InitListExpr, CXXParenListInitExpr>(Target))
      erase_if(Sources, [&](const Expr *Source) {
        return !Known.Types.canReach(Source->getType()) &&
               !isBareHandle(Source->getType());
      });
    if (const auto *Full = dyn_cast<FullExpr>(&Target))
      moveInto(*Full->getSubExpr(), Loc);
    else
      moveIntoViewed(Sources, Loc);
  }
}

static bool leadsElsewhere(const Expr *E) {
  return E->isGLValue() ? !E->getType()->isArithmeticType()
                        : isView(E->getType());
}

void Flow::moveIntoViewed(ArrayRef<Expr *> Sources, SourceLocation Loc) {
  for (const Expr *Source : Sources)
    if (leadsElsewhere(Source))
      moveInto(*Source, Loc);
}

/// An accessor gives a part of its object or of an argument. A function with
/// neither gives something that was there before it.
void Flow::moveIntoResultOf(const CallExpr &Call, SourceLocation Loc) {
  CallTarget Target(const_cast<CallExpr &>(Call));
  if (Target.Object)
    moveInto(*Target.Object, Loc);
  else if (any_of(Target.Arguments, leadsElsewhere))
    moveIntoViewed(Target.Arguments, Loc);
  else if (Call.isGLValue() || Call.getType()->isPointerType())
    escape(Loc, "the object is moved here into the result of '" +
                    displayName(Call, Target) + "'");

  // An accessor may also give a global or a static of its own.
  if (!Target.isPlain() || !Call.isGLValue())
    return;
  for (const Node &N : Code.of(*Target.Definition).Nodes) {
    const auto *Return = dyn_cast<ReturnStmt>(N.S);
    const Expr *Value = Return ? Return->getRetValue() : nullptr;
    const auto *Var = dyn_cast_if_present<VarDecl>(
        Value ? Value->getReferencedDeclOfCallee() : nullptr);
    if (Var && Var->hasGlobalStorage())
      moveIntoVariable(Var, Loc);
  }
}

/// \p Var is null for `this`.
void Flow::moveIntoVariable(const VarDecl *Var, SourceLocation Loc) {
  Transferred = true;
  if (!Targets.insert(Var).second)
    return;
  auto EscapeInto = [&](const Twine &What) {
    escape(Loc, "the object is moved here into " + What);
  };
  std::string Name = Var ? "'" + Var->getNameAsString() + "'" : "";

  if (Var && Var->hasGlobalStorage())
    return EscapeInto((Var->isStaticLocal() ? "the static " : "the global ") +
                      Name);
  if (Var && In.coroutine() && Var == In.coroutine()->getPromiseDecl())
    return EscapeInto("the promise, which outlives the coroutine's body");
  if (Var && In.declares(*Var))
    return moveIntoLocal(*Var, Loc);

  bool IsParameter = isa_and_present<ParmVarDecl>(Var) &&
                     Var->getDeclContext() == In.function();
  if (Origin)
    return EscapeInto(!Var          ? "a member"
                      : IsParameter ? "the parameter " + Name
                                    : "the captured " + Name);
  if (!IsParameter || Var->getType()->isReferenceType() ||
      isView(Var->getType()))
    Result.MovedInto.insert(Var);
  followUses(Var, Hold::Reference);
}

static bool hasReferenceMember(QualType Type) {
  const CXXRecordDecl *Class = Type->getAsCXXRecordDecl();
  return Class && any_of(Class->fields(), [](const FieldDecl *Field) {
           return Field->getType()->isReferenceType();
         });
}

void Flow::moveIntoLocal(const VarDecl &Var, SourceLocation Loc) {
  QualType Type = Var.getType();
  if (Type->isReferenceType() || isView(Type) || hasReferenceMember(Type))
    moveThrough(Var, Loc);
  if (Origin && !Type->isReferenceType() && In.outlives(Var, *Origin))
    escape(Loc, "the object is moved here into '" + Var.getName() +
                    "', which outlives the block of the call; declare "
                    "it in that block");
  followVariable(Var, Hold::Owner);
}

/// The owner is moved into whatever the local \p View has been pointed at.
void Flow::moveThrough(const VarDecl &View, SourceLocation Loc) {
  if (const Expr *Init = View.getInit())
    moveInto(*Init, Loc);
  for (const Node *Use : In.uses(&View)) {
    const Stmt *Parent = Use->Parent ? Use->Parent->S : nullptr;
    if (const auto *Assign = dyn_cast_if_present<BinaryOperator>(Parent);
        Assign && Assign->getOpcode() == BO_Assign &&
        Assign->getLHS() == Use->S)
      moveInto(*Assign->getRHS(), Loc);
  }
}

} // namespace must_elide
