//===- Body.cpp - The code of one function, as code generation sees it ----===//

#include "clang-plugin/code/Body.h"
#include "clang/AST/ASTContext.h"
#include "clang/AST/ExprCXX.h"
#include "clang/AST/StmtCXX.h"

using namespace clang;

namespace must_elide {

bool Block::isWithin(const Block *Outer) const {
  const Block *B = this;
  while (B && B != Outer)
    B = B->Parent;
  return B;
}

CoroutineBodyStmt *Body::coroutine() const {
  return dyn_cast_if_present<CoroutineBodyStmt>(Root);
}

Node *Body::nodeOf(const Stmt *S) const {
  if (NodeOf.empty())
    for (const Node &N : Nodes)
      NodeOf[N.S] = const_cast<Node *>(&N);
  return NodeOf.lookup(S);
}

const Node &Body::statements() const {
  assert(Root && "only a function or a block has statements");
  const Node &Whole = *nodeOf(Root);
  if (!coroutine())
    return Whole;
  // The tree may have been edited by now, but the nodes have not.
  const Node &First = Nodes[Whole.Index + 1];
  assert(First.Parent == &Whole && isa<CompoundStmt>(First.S) &&
         "the written body is the first child of a coroutine's");
  return First;
}

ArrayRef<Node *> Body::uses(const void *Entity) const {
  auto Found = Uses.find(Entity);
  return Found == Uses.end() ? ArrayRef<Node *>() : Found->second;
}

bool Body::outlives(const VarDecl &Var, Lifetime Slot) const {
  assert(declares(Var) && "the variable belongs to other code");
  const Local &Declared = Locals.at(&Var);
  return !Declared.In->isWithin(Slot.In) ||
         any_of(LoopLabels, [&](unsigned Label) {
           return Declared.Index <= Label && Label < Slot.Since;
         });
}

Body &Bodies::of(Decl &Owner) {
  std::unique_ptr<Body> &B = Built[&Owner];
  if (!B)
    B = std::make_unique<Body>(Owner);
  return *B;
}

FunctionDecl *definitionOf(const FunctionDecl *F) {
  const FunctionDecl *Definition = nullptr;
  if (!F || !F->getBody(Definition) || Definition->isInvalidDecl() ||
      Definition->isDependentContext())
    return nullptr;
  return const_cast<FunctionDecl *>(Definition);
}

QualType typeOf(const TypeDecl &D) {
  return D.getASTContext().getTypeDeclType(&D);
}

bool passesOn(const Stmt &Parent, const Stmt &Child) {
  if (const auto *Cast = dyn_cast<CastExpr>(&Parent))
    return llvm::is_contained(
        {CK_NoOp, CK_ConstructorConversion, CK_UserDefinedConversion},
        Cast->getCastKind());
  if (const auto *Choice = dyn_cast<ConditionalOperator>(&Parent))
    return &Child != Choice->getCond();
  if (const auto *Binary = dyn_cast<BinaryOperator>(&Parent))
    return Binary->isCommaOp() && &Child == Binary->getRHS();
  if (const auto *List = dyn_cast<InitListExpr>(&Parent))
    return List->isTransparent();
  return isa<ParenExpr, FullExpr, CXXBindTemporaryExpr, CXXDefaultArgExpr,
             CXXDefaultInitExpr, CXXRewrittenBinaryOperator>(Parent);
}

bool yieldsObjectOf(const Stmt &Parent, const Stmt &Child) {
  const auto *Cast = dyn_cast<ImplicitCastExpr>(&Parent);
  return passesOn(Parent, Child) || isa<MaterializeTemporaryExpr>(Parent) ||
         (Cast && Cast->isGLValue() && !Cast->path_empty());
}

const Node &fullExpressionOf(const Node &N) {
  const Node *Up = &N;
  while (Up->Parent && isa<Expr>(Up->Parent->S))
    Up = Up->Parent;
  return *Up;
}

bool isReturnOperand(const Node &N) {
  const Node *Value = &N;
  while (Value->Parent && !Value->Initializes &&
         passesOn(*Value->Parent->S, *Value->S))
    Value = Value->Parent;
  return Value->Parent && isa<ReturnStmt>(Value->Parent->S);
}

} // namespace must_elide
