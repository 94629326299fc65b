//===- CopyNode.cpp - Copying a node with one child changed ---------------===//

#include "clang-plugin/marking/CopyNode.h"
#include "clang-plugin/Compat.h"
#include "clang/AST/StmtVisitor.h"

using namespace clang;

namespace must_elide {

template <typename NodeT> static FPOptionsOverride floatOptions(NodeT *S) {
  return S->hasStoredFPFeatures() ? S->getStoredFPFeatures()
                                  : FPOptionsOverride();
}

namespace {
/// Each copy has the children of its model. The visitor changes only the
/// operands that are not among those.
class Copier : public StmtVisitor<Copier, Stmt *> {
public:
  Copier(ASTContext &C, Stmt &Old, Stmt &New) : C(C), Old(Old), New(New) {}

  // NOLINTBEGIN(readability-identifier-naming): StmtVisitor looks these up.
  Stmt *VisitCallExpr(CallExpr *E) {
    ArrayRef<Expr *> Args(E->getArgs(), E->getNumArgs());
    CallExpr *Copy = nullptr;
    if (auto *Operator = dyn_cast<CXXOperatorCallExpr>(E))
      Copy = CXXOperatorCallExpr::Create(
          C, Operator->getOperator(), E->getCallee(), Args, E->getType(),
          E->getValueKind(), Operator->getOperatorLoc(), floatOptions(E));
    else if (isa<CXXMemberCallExpr>(E))
      Copy = CXXMemberCallExpr::Create(C, E->getCallee(), Args, E->getType(),
                                       E->getValueKind(), E->getRParenLoc(),
                                       floatOptions(E));
    else if (!isa<CUDAKernelCallExpr>(E))
      Copy = CallExpr::Create(C, E->getCallee(), Args, E->getType(),
                              E->getValueKind(), E->getRParenLoc(),
                              floatOptions(E));
    return Copy;
  }
  Stmt *VisitCXXConstructExpr(CXXConstructExpr *E) {
    return CXXConstructExpr::Create(
        C, E->getType(), E->getLocation(), E->getConstructor(), E->isElidable(),
        {E->getArgs(), E->getNumArgs()}, E->hadMultipleCandidates(),
        E->isListInitialization(), E->isStdInitListInitialization(),
        E->requiresZeroInitialization(), E->getConstructionKind(),
        E->getParenOrBraceRange());
  }
  Stmt *VisitMemberExpr(MemberExpr *E) {
    return MemberExpr::Create(
        C, E->getBase(), E->isArrow(), E->getOperatorLoc(),
        E->getQualifierLoc(), {}, E->getMemberDecl(), E->getFoundDecl(),
        E->getMemberNameInfo(), nullptr, E->getType(), E->getValueKind(),
        E->getObjectKind(), E->isNonOdrUse());
  }
  Stmt *VisitImplicitCastExpr(ImplicitCastExpr *E) {
    CXXCastPath Path(E->path());
    auto *Copy = ImplicitCastExpr::Create(C, E->getType(), E->getCastKind(),
                                          E->getSubExpr(), &Path,
                                          E->getValueKind(), floatOptions(E));
    Copy->setIsPartOfExplicitCast(E->isPartOfExplicitCast());
    return Copy;
  }
  Stmt *VisitExplicitCastExpr(ExplicitCastExpr *E) {
    CXXCastPath Path(E->path());
    if (isa<CXXDynamicCastExpr>(E))
      return CXXDynamicCastExpr::Create(C, E->getType(), E->getValueKind(),
                                        E->getCastKind(), E->getSubExpr(),
                                        &Path, E->getTypeInfoAsWritten(),
                                        E->getBeginLoc(), E->getEndLoc(), {});
    if (isa<BuiltinBitCastExpr>(E))
      return new (C) BuiltinBitCastExpr(
          E->getType(), E->getValueKind(), E->getCastKind(), E->getSubExpr(),
          E->getTypeInfoAsWritten(), E->getBeginLoc(), E->getEndLoc());
    // The kind says all that the spelling did.
    return CStyleCastExpr::Create(C, E->getType(), E->getValueKind(),
                                  E->getCastKind(), E->getSubExpr(), &Path,
                                  floatOptions(E), E->getTypeInfoAsWritten(),
                                  E->getBeginLoc(), E->getEndLoc());
  }
  Stmt *VisitUnaryOperator(UnaryOperator *E) {
    return UnaryOperator::Create(C, E->getSubExpr(), E->getOpcode(),
                                 E->getType(), E->getValueKind(),
                                 E->getObjectKind(), E->getOperatorLoc(),
                                 E->canOverflow(), floatOptions(E));
  }
  Stmt *VisitBinaryOperator(BinaryOperator *E) {
    return BinaryOperator::Create(C, E->getLHS(), E->getRHS(), E->getOpcode(),
                                  E->getType(), E->getValueKind(),
                                  E->getObjectKind(), E->getOperatorLoc(),
                                  floatOptions(E));
  }
  Stmt *VisitCompoundAssignOperator(CompoundAssignOperator *E) {
    return CompoundAssignOperator::Create(
        C, E->getLHS(), E->getRHS(), E->getOpcode(), E->getType(),
        E->getValueKind(), E->getObjectKind(), E->getOperatorLoc(),
        floatOptions(E), E->getComputationLHSType(),
        E->getComputationResultType());
  }
  Stmt *VisitCXXRewrittenBinaryOperator(CXXRewrittenBinaryOperator *E) {
    return new (C)
        CXXRewrittenBinaryOperator(E->getSemanticForm(), E->isReversed());
  }
  Stmt *VisitConditionalOperator(ConditionalOperator *E) {
    return new (C) ConditionalOperator(
        E->getCond(), E->getQuestionLoc(), E->getLHS(), E->getColonLoc(),
        E->getRHS(), E->getType(), E->getValueKind(), E->getObjectKind());
  }
  Stmt *VisitBinaryConditionalOperator(BinaryConditionalOperator *E) {
    return new (C) BinaryConditionalOperator(
        E->getCommon(), E->getOpaqueValue(), E->getCond(), E->getTrueExpr(),
        E->getFalseExpr(), E->getQuestionLoc(), E->getColonLoc(), E->getType(),
        E->getValueKind(), E->getObjectKind());
  }
  Stmt *VisitParenExpr(ParenExpr *E) {
    return new (C) ParenExpr(E->getLParen(), E->getRParen(), E->getSubExpr());
  }
  Stmt *VisitArraySubscriptExpr(ArraySubscriptExpr *E) {
    return new (C) ArraySubscriptExpr(E->getLHS(), E->getRHS(), E->getType(),
                                      E->getValueKind(), E->getObjectKind(),
                                      E->getRBracketLoc());
  }
  Stmt *VisitCXXBindTemporaryExpr(CXXBindTemporaryExpr *E) {
    return CXXBindTemporaryExpr::Create(C, E->getTemporary(), E->getSubExpr());
  }
  Stmt *VisitMaterializeTemporaryExpr(MaterializeTemporaryExpr *E) {
    auto *Copy = new (C) MaterializeTemporaryExpr(
        E->getType(), E->getSubExpr(), E->isBoundToLvalueReference());
    if (ValueDecl *Extending = E->getExtendingDecl())
      Copy->setExtendingDecl(Extending, E->getManglingNumber());
    return Copy;
  }
  Stmt *VisitExprWithCleanups(ExprWithCleanups *E) {
    return ExprWithCleanups::Create(
        C, E->getSubExpr(), E->cleanupsHaveSideEffects(), E->getObjects());
  }
  Stmt *VisitCXXDefaultArgExpr(CXXDefaultArgExpr *E) {
    return CXXDefaultArgExpr::Create(C, E->getUsedLocation(), E->getParam(),
                                     cast<Expr>(&New), E->getUsedContext());
  }
  Stmt *VisitCXXDefaultInitExpr(CXXDefaultInitExpr *E) {
    return CXXDefaultInitExpr::Create(C, E->getUsedLocation(), E->getField(),
                                      E->getUsedContext(), cast<Expr>(&New));
  }
  Stmt *VisitInitListExpr(InitListExpr *E) {
    auto *Copy = new (C)
        InitListExpr(C, E->getLBraceLoc(), E->inits(), E->getRBraceLoc());
    Copy->setType(E->getType());
    Copy->setValueKind(E->getValueKind());
    copyFiller(*E, *Copy);
    return Copy;
  }
  Stmt *VisitCXXParenListInitExpr(CXXParenListInitExpr *E) {
    auto *Copy = CXXParenListInitExpr::Create(
        C, E->getInitExprs(), E->getType(),
        E->getUserSpecifiedInitExprs().size(), E->getInitLoc(),
        E->getBeginLoc(), E->getEndLoc());
    copyFiller(*E, *Copy);
    return Copy;
  }
  Stmt *VisitCXXStdInitializerListExpr(CXXStdInitializerListExpr *E) {
    return new (C) CXXStdInitializerListExpr(E->getType(), E->getSubExpr());
  }
  Stmt *VisitCompoundLiteralExpr(CompoundLiteralExpr *E) {
    return new (C) CompoundLiteralExpr(
        E->getLParenLoc(), E->getTypeSourceInfo(), E->getType(),
        E->getValueKind(), E->getInitializer(), E->isFileScope());
  }
  Stmt *VisitLambdaExpr(LambdaExpr *E) {
    return LambdaExpr::Create(
        C, E->getLambdaClass(), E->getIntroducerRange(), E->getCaptureDefault(),
        E->getCaptureDefaultLoc(), E->hasExplicitParameters(),
        E->hasExplicitResultType(),
        {E->capture_init_begin(), E->capture_size()}, E->getEndLoc(),
        /*ContainsUnexpandedParameterPack=*/false);
  }
  Stmt *VisitCXXNewExpr(CXXNewExpr *E) {
    return CXXNewExpr::Create(
        C, E->isGlobalNew(), E->getOperatorNew(), E->getOperatorDelete(),
        implicitArguments(*E), E->doesUsualArrayDeleteWantSize(),
        {E->getPlacementArgs(), E->getNumPlacementArgs()}, E->getTypeIdParens(),
        E->getArraySize(), E->getInitializationStyle(), E->getInitializer(),
        E->getType(), E->getAllocatedTypeSourceInfo(), E->getSourceRange(),
        E->getDirectInitRange());
  }
  Stmt *VisitCXXDeleteExpr(CXXDeleteExpr *E) {
    return new (C) CXXDeleteExpr(
        E->getType(), E->isGlobalDelete(), E->isArrayForm(),
        E->isArrayFormAsWritten(), E->doesUsualArrayDeleteWantSize(),
        E->getOperatorDelete(), E->getArgument(), E->getBeginLoc());
  }
  Stmt *VisitCXXThrowExpr(CXXThrowExpr *E) {
    return new (C) CXXThrowExpr(E->getSubExpr(), E->getType(), E->getThrowLoc(),
                                E->isThrownVariableInScope());
  }

  // A statement that declares, returns or has a label is never shared.
  Stmt *VisitCompoundStmt(CompoundStmt *S) {
    return CompoundStmt::Create(C, {S->body_begin(), S->body_end()},
                                floatOptions(S), S->getLBracLoc(),
                                S->getRBracLoc());
  }
  Stmt *VisitAttributedStmt(AttributedStmt *S) {
    return AttributedStmt::Create(C, S->getAttrLoc(), S->getAttrs(),
                                  S->getSubStmt());
  }
  Stmt *VisitIfStmt(IfStmt *S) {
    return IfStmt::Create(C, S->getIfLoc(), S->getStatementKind(), S->getInit(),
                          S->getConditionVariable(), S->getCond(),
                          S->getLParenLoc(), S->getRParenLoc(), S->getThen(),
                          S->getElseLoc(), S->getElse());
  }
  Stmt *VisitWhileStmt(WhileStmt *S) {
    return WhileStmt::Create(C, S->getConditionVariable(), S->getCond(),
                             S->getBody(), S->getWhileLoc(), S->getLParenLoc(),
                             S->getRParenLoc());
  }
  Stmt *VisitDoStmt(DoStmt *S) {
    return new (C) DoStmt(S->getBody(), S->getCond(), S->getDoLoc(),
                          S->getWhileLoc(), S->getRParenLoc());
  }
  Stmt *VisitForStmt(ForStmt *S) {
    return new (C) ForStmt(
        C, S->getInit(), S->getCond(), S->getConditionVariable(), S->getInc(),
        S->getBody(), S->getForLoc(), S->getLParenLoc(), S->getRParenLoc());
  }
  Stmt *VisitCXXTryStmt(CXXTryStmt *S) {
    SmallVector<Stmt *> Handlers(llvm::drop_begin(S->children()));
    return CXXTryStmt::Create(C, S->getTryLoc(), S->getTryBlock(), Handlers);
  }
  Stmt *VisitCXXCatchStmt(CXXCatchStmt *S) {
    return new (C) CXXCatchStmt(S->getCatchLoc(), S->getExceptionDecl(),
                                S->getHandlerBlock());
  }
  Stmt *VisitStmtExpr(StmtExpr *E) {
    return new (C) StmtExpr(E->getSubStmt(), E->getType(), E->getLParenLoc(),
                            E->getRParenLoc(), E->getTemplateDepth());
  }
  // NOLINTEND(readability-identifier-naming)

  /// Whether the copy has the new operand somewhere else than in a child.
  bool ChangedFiller = false;

private:
  template <typename ListT> void copyFiller(ListT &From, ListT &To) {
    Expr *Filler = From.getArrayFiller();
    ChangedFiller = Filler == &Old;
    if (Filler)
      To.setArrayFiller(ChangedFiller ? cast<Expr>(&New) : Filler);
    else if (FieldDecl *Field = From.getInitializedFieldInUnion())
      To.setInitializedFieldInUnion(Field);
  }

  ASTContext &C;
  Stmt &Old, &New;
};
} // namespace

Stmt *copyNode(ASTContext &Context, Stmt &Parent, Stmt &Old, Stmt &New) {
  Copier Visitor(Context, Old, New);
  Stmt *Copy = Visitor.Visit(&Parent);
  if (!Copy)
    return nullptr;
  if (auto *E = dyn_cast<Expr>(Copy)) {
    assert(E->getValueKind() == cast<Expr>(Parent).getValueKind() &&
           "a copy keeps its model's value category");
    E->setObjectKind(cast<Expr>(Parent).getObjectKind());
  }
  if (Visitor.ChangedFiller || isa<CXXDefaultArgExpr, CXXDefaultInitExpr>(Copy))
    return Copy;
  auto Child = llvm::find(Copy->children(), &Old);
  if (Child == Copy->child_end())
    return nullptr;
  *Child = &New;
  return Copy;
}

} // namespace must_elide
