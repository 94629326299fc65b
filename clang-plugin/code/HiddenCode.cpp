//===- HiddenCode.cpp - Code that is no child of its statement ------------===//

#include "clang-plugin/code/HiddenCode.h"
#include "clang/AST/Expr.h"
#include "clang/AST/StmtOpenMP.h"

using namespace clang;

namespace must_elide {

// Code generation knows a bound by the address of its expression, which many
// types may hold. So a bound has no holder, and only its parts can change.
static void addBounds(QualType Type, HiddenCodeList &Found) {
  while (!Type.isNull() && Type->isVariablyModifiedType() &&
         !isa<TypedefType, DecltypeType, DeducedType>(Type)) {
    if (const auto *Of = dyn_cast<TypeOfExprType>(Type)) {
      Found.push_back({Of->getUnderlyingExpr(), nullptr, nullptr, true});
      return;
    }
    if (const auto *Array = dyn_cast<VariableArrayType>(Type))
      Found.push_back({Array->getSizeExpr(), nullptr, nullptr, true});

    if (const auto *Array = dyn_cast<ArrayType>(Type))
      Type = Array->getElementType();
    else if (QualType Plain =
                 Type->getLocallyUnqualifiedSingleStepDesugaredType();
             Plain.getTypePtr() != Type.getTypePtr())
      Type = Plain;
    else if (const auto *Function = dyn_cast<FunctionType>(Type))
      Type = Function->getReturnType();
    else
      Type = Type->getPointeeType();
  }
}

HiddenCodeList findHiddenCode(QualType Type) {
  HiddenCodeList Found;
  addBounds(Type, Found);
  return Found;
}

/// Each of \p Copies names a thread's own copy of a variable.
template <typename RangeT>
static void addCopies(RangeT Copies, HiddenCodeList &Found) {
  for (Expr *Copy : Copies)
    if (auto *Reference = dyn_cast_if_present<DeclRefExpr>(Copy))
      if (auto *Variable = dyn_cast<VarDecl>(Reference->getDecl()))
        Found.push_back({nullptr, nullptr, Variable});
}

template <typename RangeT>
static void addOperations(RangeT Operations, HiddenCodeList &Found) {
  for (Expr *&Operation : Operations)
    Found.push_back({Operation, reinterpret_cast<Stmt **>(&Operation)});
}

template <typename ClauseT>
static void addReduction(OMPClause &Clause, HiddenCodeList &Found) {
  if (auto *Reduction = dyn_cast<ClauseT>(&Clause)) {
    addCopies(Reduction->privates(), Found);
    addOperations(Reduction->reduction_ops(), Found);
  }
}

static void addClause(OMPClause &Clause, HiddenCodeList &Found) {
  if (OMPClauseWithPreInit *Early = OMPClauseWithPreInit::get(&Clause))
    Found.push_back({Early->getPreInitStmt()});
  for (Stmt *&Child : Clause.children())
    Found.push_back({Child, &Child});

  if (auto *Private = dyn_cast<OMPPrivateClause>(&Clause)) {
    addCopies(Private->private_copies(), Found);
  } else if (auto *First = dyn_cast<OMPFirstprivateClause>(&Clause)) {
    addCopies(First->private_copies(), Found);
  } else if (auto *Last = dyn_cast<OMPLastprivateClause>(&Clause)) {
    addCopies(Last->private_copies(), Found);
    addOperations(Last->assignment_ops(), Found);
  } else if (auto *In = dyn_cast<OMPCopyinClause>(&Clause)) {
    addOperations(In->assignment_ops(), Found);
  } else if (auto *Out = dyn_cast<OMPCopyprivateClause>(&Clause)) {
    addOperations(Out->assignment_ops(), Found);
  } else if (auto *Linear = dyn_cast<OMPLinearClause>(&Clause)) {
    Found.push_back({Linear->getStep()});
  }
  addReduction<OMPReductionClause>(Clause, Found);
  addReduction<OMPTaskReductionClause>(Clause, Found);
  addReduction<OMPInReductionClause>(Clause, Found);
}

HiddenCodeList findHiddenCode(Stmt &S) {
  HiddenCodeList Found;
  if (auto *Cast = dyn_cast<ExplicitCastExpr>(&S)) {
    addBounds(Cast->getTypeAsWritten(), Found);
  } else if (isa<CompoundLiteralExpr, VAArgExpr>(S)) {
    addBounds(cast<Expr>(S).getType(), Found);
  } else if (auto *Trait = dyn_cast<UnaryExprOrTypeTraitExpr>(&S)) {
    if (Trait->isArgumentType())
      addBounds(Trait->getArgumentType(), Found);
  } else if (auto *Decls = dyn_cast<DeclStmt>(&S)) {
    for (Decl *D : Decls->decls())
      if (auto *Alias = dyn_cast<TypedefNameDecl>(D))
        addBounds(Alias->getUnderlyingType(), Found);
  } else if (auto *Directive = dyn_cast<OMPExecutableDirective>(&S)) {
    for (OMPClause *Clause : Directive->clauses())
      addClause(*Clause, Found);
    if (auto *Loop = dyn_cast<OMPLoopDirective>(Directive))
      Found.push_back({Loop->getPreInits()});
  }
  return Found;
}

} // namespace must_elide
