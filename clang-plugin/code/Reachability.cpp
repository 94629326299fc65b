//===- Reachability.cpp - Finding all code that a unit may emit -----------===//

#include "clang-plugin/code/Reachability.h"
#include "clang-plugin/Compat.h"
#include "clang/AST/ASTContext.h"
#include "clang/AST/Attr.h"
#include "clang/AST/DeclFriend.h"
#include "clang/AST/DeclOpenMP.h"
#include "clang/AST/DeclTemplate.h"
#include "clang/AST/ExprCXX.h"
#include "clang/AST/StmtCXX.h"
#include "clang/Basic/SourceManager.h"
#include "llvm/ADT/Sequence.h"
#include "llvm/ADT/SetVector.h"

using namespace clang;

namespace must_elide {

static bool isInSystemHeader(const Decl &D, SourceLocation Loc) {
  return D.getASTContext().getSourceManager().isInSystemHeader(Loc);
}

/// What the unit that has \p Import may emit to initialise the module. A named
/// module initialises those that it imports, but a module of headers does not.
static SmallVector<Decl *> initializersOf(const ImportDecl &Import) {
  SmallVector<Decl *> Found;
  llvm::SmallSetVector<Module *, 8> Modules;
  Modules.insert(Import.getImportedModule());
  for (size_t Next = 0; Next != Modules.size(); ++Next) {
    Module *Imported = Modules[Next];
    for (Decl *D : Import.getASTContext().getModuleInitializers(Imported)) {
      if (!isa<ImportDecl>(D))
        Found.push_back(D);
      else if (!Imported->isNamedModule())
        Modules.insert(cast<ImportDecl>(D)->getImportedModule());
    }
    for (Module *Part : Imported->submodules())
      if (!Part->IsExplicit)
        Modules.insert(Part);
  }
  return Found;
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
    for (Decl *D : initializersOf(*Import))
      forEachDefinition(*D, Visit);
  } else if (isa<NamespaceDecl, LinkageSpecDecl, ExportDecl, RecordDecl>(
                 Root)) {
    for (Decl *D : cast<DeclContext>(Root).decls())
      forEachDefinition(*D, Visit);
  }
}

void Reachability::add(const Decl *Definition, SourceLocation From) {
  if (Definition && !Definition->isTemplated() && !Definition->isInvalidDecl())
    Reached.insert({const_cast<Decl *>(Definition), From});
}

void Reachability::reach(const Decl *D, SourceLocation From) {
  if (!D)
    return;
  if (const auto *Function = dyn_cast<FunctionDecl>(D)) {
    reachFunction(*Function, From);
  } else if (const auto *Var = dyn_cast<VarDecl>(D)) {
    reachVariable(*Var, From);
  } else if (const auto *Binding = dyn_cast<BindingDecl>(D)) {
    reach(Binding->getDecomposedDecl(), From);
  } else if (const auto *Object = dyn_cast<TemplateParamObjectDecl>(D)) {
    reachDestructor(Object->getType(), From);
    if (Searched.insert(Object).second)
      reachValue(Object->getValue(), From);
  } else if (isa<BlockDecl, OMPDeclareReductionDecl>(D)) {
    add(D, From);
  }
}

void Reachability::reachFunction(const FunctionDecl &Function,
                                 SourceLocation From) {
  // These bring the vtable with them, or the closure's call operator.
  if (const auto *Method = dyn_cast<CXXMethodDecl>(&Function);
      Method && (isa<CXXConstructorDecl, CXXDestructorDecl>(Method) ||
                 Method->isVirtual() || Method->getParent()->isLambda()))
    reachClass(*Method->getParent(), From);
  add(definitionOf(&Function), From);
  if (Function.isMultiVersion())
    Function.getASTContext().forEachMultiversionedFunctionVersion(
        &Function,
        [&](FunctionDecl *Version) { add(definitionOf(Version), From); });
}

void Reachability::reachVariable(const VarDecl &Var, SourceLocation From) {
  reachDestructor(Var.getType(), From);
  if (Var.isFileVarDecl() || Var.isLocalExternDecl()) {
    add(Var.getDefinition(), From);
    if (const auto *Decomposed = dyn_cast<DecompositionDecl>(&Var))
      for (const BindingDecl *Binding : bindingsOf(*Decomposed))
        add(Binding->getHoldingVar(), From);
    return;
  }
  // A lambda or a local class can use these even if nothing calls the function
  // that initialises them.
  if (!Var.isStaticLocal() &&
      !Var.mightBeUsableInConstantExpressions(Var.getASTContext()))
    return;
  const DeclContext *Owner = Var.getDeclContext();
  while (isa<CapturedDecl>(Owner))
    Owner = Owner->getParent();
  reach(cast<Decl>(Owner), From);
}

void Reachability::reachValue(const APValue &Value, SourceLocation From) {
  if (Value.isLValue()) {
    reach(Value.getLValueBase().dyn_cast<const ValueDecl *>(), From);
  } else if (Value.isMemberPointer()) {
    reach(Value.getMemberPointerDecl(), From);
  } else if (Value.isUnion()) {
    reachValue(Value.getUnionValue(), From);
  } else if (Value.isStruct()) {
    for (unsigned I : llvm::seq(Value.getStructNumBases()))
      reachValue(Value.getStructBase(I), From);
    for (unsigned I : llvm::seq(Value.getStructNumFields()))
      reachValue(Value.getStructField(I), From);
  } else if (Value.isArray()) {
    for (unsigned I : llvm::seq(Value.getArrayInitializedElts()))
      reachValue(Value.getArrayInitializedElt(I), From);
    if (Value.hasArrayFiller())
      reachValue(Value.getArrayFiller(), From);
  }
}

void Reachability::reachDestructor(QualType Type, SourceLocation From) {
  if (const auto *Class =
          Type->getBaseElementTypeUnsafe()->getAsCXXRecordDecl())
    reachClass(*Class, From);
}

/// Adds what runs, with no expression naming it, for objects of \p Class.
void Reachability::reachClass(const CXXRecordDecl &Class, SourceLocation From) {
  const CXXRecordDecl *Definition = Class.getDefinition();
  if (!Definition || !Searched.insert(Definition).second)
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
    followImplied(*E, From);
}

/// Adds the code that \p E needs for its value or its type, and does not name.
void Reachability::followImplied(const Expr &E, SourceLocation From) {
  reachDestructor(E.getType(), From);
  if (const auto *Constant = dyn_cast<ConstantExpr>(&E)) {
    if (Constant->getResultStorageKind() == ConstantResultStorageKind::APValue)
      reachValue(Constant->getAPValueResult(), From);
  } else if (const auto *Member = dyn_cast<MemberExpr>(&E)) {
    // Code generation calls the overrider directly where it knows the class.
    if (const auto *Method = dyn_cast<CXXMethodDecl>(Member->getMemberDecl());
        Method && Method->isVirtual())
      if (const auto *Class = Member->getBase()->getBestDynamicClassType())
        reachClass(*Class, From);
  } else if (isa<CXXDynamicCastExpr>(E)) {
    // A cast to a final class compares addresses of vtables.
    if (const auto *Class = E.getType()->getPointeeCXXRecordDecl())
      reachClass(*Class, From);
  } else if (const auto *Throw = dyn_cast<CXXThrowExpr>(&E)) {
    // Microsoft's ABI lists the copy constructor for those who catch by value.
    if (const Expr *Thrown = Throw->getSubExpr())
      if (CXXRecordDecl *Class = Thrown->getType()->getAsCXXRecordDecl())
        reach(
            Class->getASTContext().getCopyConstructorForExceptionObject(Class),
            From);
  }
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
  // A vtable may hold functions that only a base class declares.
  for (Decl *Root : Roots)
    if (const auto *Class = dyn_cast<CXXRecordDecl>(Root);
        Class && !Class->isTemplated() && Class->hasDefinition() &&
        Class->isDynamicClass())
      reachClass(*Class, Class->getLocation());
  for (Decl *D : System) {
    const auto *Function = dyn_cast<FunctionDecl>(D);
    reach(D, Function ? Function->getPointOfInstantiation() : SourceLocation());
  }
  drain();
}

} // namespace must_elide
