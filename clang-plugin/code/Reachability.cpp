//===- Reachability.cpp - Finding all code that a unit may emit -----------===//

#include "clang-plugin/code/Reachability.h"
#include "clang/AST/ASTContext.h"
#include "clang/AST/Attr.h"
#include "clang/AST/DeclFriend.h"
#include "clang/AST/DeclOpenMP.h"
#include "clang/AST/ExprCXX.h"
#include "clang/AST/StmtCXX.h"
#include "clang/Basic/SourceManager.h"

using namespace clang;

namespace must_elide {

static bool isInSystemHeader(const Decl &D, SourceLocation Loc) {
  return D.getASTContext().getSourceManager().isInSystemHeader(Loc);
}

void Reachability::forEachDefinition(Decl &Root,
                                     llvm::function_ref<void(Decl &)> Visit) {
  if (Root.isInvalidDecl() || Root.isTemplated())
    return;
  if (auto *Function = dyn_cast<FunctionDecl>(&Root)) {
    if (Function->doesThisDeclarationHaveABody())
      Visit(Root);
  } else if (auto *Var = dyn_cast<VarDecl>(&Root)) {
    if (Var->isThisDeclarationADefinition())
      Visit(Root);
  } else if (isa<OMPDeclareReductionDecl>(Root)) {
    Visit(Root);
  } else if (auto *Friend = dyn_cast<FriendDecl>(&Root)) {
    if (NamedDecl *Befriended = Friend->getFriendDecl())
      forEachDefinition(*Befriended, Visit);
  } else if (auto *Import = dyn_cast<ImportDecl>(&Root)) {
    for (Decl *D : Root.getASTContext().getModuleInitializers(
             Import->getImportedModule()))
      if (!isa<ImportDecl>(D))
        forEachDefinition(*D, Visit);
  } else if (isa<NamespaceDecl, LinkageSpecDecl, ExportDecl, RecordDecl>(
                 Root)) {
    for (Decl *D : cast<DeclContext>(Root).decls())
      forEachDefinition(*D, Visit);
  }
}

void Reachability::reach(const Decl *D, SourceLocation From) {
  if (const auto *Function = dyn_cast_if_present<FunctionDecl>(D)) {
    if (isa<CXXConstructorDecl, CXXDestructorDecl>(Function))
      reachClass(*cast<CXXMethodDecl>(Function)->getParent(), From);
    D = definitionOf(Function);
  } else if (const auto *Var = dyn_cast_if_present<VarDecl>(D)) {
    reachDestructor(Var->getType(), From);
    D = Var->isFileVarDecl() ? Var->getDefinition() : nullptr;
  } else if (!isa_and_present<BlockDecl, OMPDeclareReductionDecl>(D)) {
    return;
  }
  if (D && !D->isTemplated() && !D->isInvalidDecl())
    Reached.insert({const_cast<Decl *>(D), From});
}

void Reachability::reachDestructor(QualType Type, SourceLocation From) {
  if (const auto *Class =
          Type->getBaseElementTypeUnsafe()->getAsCXXRecordDecl())
    reachClass(*Class, From);
}

/// Adds what runs, with no expression naming it, for objects of \p Class.
void Reachability::reachClass(const CXXRecordDecl &Class, SourceLocation From) {
  const CXXRecordDecl *Definition = Class.getDefinition();
  if (!Definition || !Classes.insert(Definition).second)
    return;
  if (CXXDestructorDecl *Destructor = Definition->getDestructor()) {
    reach(Destructor, From);
    reach(Destructor->getOperatorDelete(), From);
  }
  if (Definition->isDynamicClass() || Definition->isLambda())
    for (const CXXMethodDecl *Method : Definition->methods())
      if (Method->isVirtual() || Definition->isLambda())
        reach(Method, From);
  // A closure's conversion to a pointer calls the operator without naming it.
  if (Definition->isGenericLambda())
    for (FunctionDecl *Operator :
         Definition->getDependentLambdaCallOperator()->specializations())
      reach(Operator, From);
  for (const CXXBaseSpecifier &Base : Definition->bases())
    reachDestructor(Base.getType(), From);
  for (const FieldDecl *Field : Definition->fields())
    reachDestructor(Field->getType(), From);
}

void Reachability::follow(const Stmt &S, SourceLocation From) {
  if (const auto *Reference = dyn_cast<DeclRefExpr>(&S)) {
    reach(Reference->getDecl(), From);
  } else if (const auto *Member = dyn_cast<MemberExpr>(&S)) {
    reach(Member->getMemberDecl(), From);
  } else if (const auto *Construct = dyn_cast<CXXConstructExpr>(&S)) {
    reach(Construct->getConstructor(), From);
  } else if (const auto *Inherited = dyn_cast<CXXInheritedCtorInitExpr>(&S)) {
    reach(Inherited->getConstructor(), From);
  } else if (const auto *New = dyn_cast<CXXNewExpr>(&S)) {
    reach(New->getOperatorNew(), From);
    reach(New->getOperatorDelete(), From);
  } else if (const auto *Delete = dyn_cast<CXXDeleteExpr>(&S)) {
    reach(Delete->getOperatorDelete(), From);
    reachDestructor(Delete->getDestroyedType(), From);
  } else if (const auto *Closure = dyn_cast<BlockExpr>(&S)) {
    reach(Closure->getBlockDecl(), From);
  } else if (const auto *Catch = dyn_cast<CXXCatchStmt>(&S)) {
    if (const VarDecl *Caught = Catch->getExceptionDecl())
      reachDestructor(Caught->getType(), From);
  } else if (const auto *Decls = dyn_cast<DeclStmt>(&S)) {
    for (const Decl *D : Decls->decls()) {
      if (const auto *Cleanup = D->getAttr<CleanupAttr>())
        reach(Cleanup->getFunctionDecl(), From);
      else if (isa<OMPDeclareReductionDecl>(D))
        reach(D, From);
    }
  }
  if (const auto *E = dyn_cast<Expr>(&S); E && !E->getType().isNull())
    reachDestructor(E->getType(), From);
}

void Reachability::drain() {
  while (Followed != Reached.size()) {
    auto [D, LedFrom] = Reached.begin()[Followed++];
    bool IsSystem = isInSystemHeader(*D, D->getLocation());
    for (const Node &N : Code.of(*D).Nodes) {
      const auto *E = dyn_cast<Expr>(N.S);
      follow(*N.S, IsSystem || !E ? LedFrom : E->getExprLoc());
    }
  }
}

void Reachability::addRoots(ArrayRef<Decl *> Roots) {
  // The user's code goes first, so that it is what leads to a library's.
  SmallVector<Decl *> System;
  for (Decl *Root : Roots)
    forEachDefinition(*Root, [&](Decl &D) {
      if (!isInSystemHeader(D, D.getLocation()))
        reach(&D, D.getLocation());
      else if (D.isUsed() || D.getASTContext().DeclMustBeEmitted(&D))
        System.push_back(&D);
    });
  drain();
  for (Decl *D : System) {
    const auto *Function = dyn_cast<FunctionDecl>(D);
    reach(D, Function ? Function->getPointOfInstantiation() : SourceLocation());
  }
  drain();
}

} // namespace must_elide
