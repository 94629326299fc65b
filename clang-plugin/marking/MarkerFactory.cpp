//===- MarkerFactory.cpp - The nodes that make Clang emit marks -----------===//

#include "clang-plugin/marking/MarkerFactory.h"
#include "clang-plugin/code/Body.h"
#include "clang/AST/ASTContext.h"
#include "clang/AST/Attr.h"

using namespace clang;

namespace must_elide {

static QualType noexceptFunction(ASTContext &Context, QualType Result,
                                 ArrayRef<QualType> Params,
                                 bool IsMember = false) {
  FunctionProtoType::ExtProtoInfo Info(
      Context.getDefaultCallingConvention(/*IsVariadic=*/false, IsMember));
  Info.ExceptionSpec.Type = EST_BasicNoexcept;
  return Context.getFunctionType(Result, Params, Info);
}

static void defineMarker(FunctionDecl &Function, StringRef Symbol) {
  ASTContext &Context = Function.getASTContext();
  Function.addAttr(AsmLabelAttr::CreateImplicit(Context, Symbol));
  Function.addAttr(NoDebugAttr::CreateImplicit(Context));
  Function.setConstexprKind(ConstexprSpecKind::Constexpr);

  SmallVector<Stmt *, 1> Statements;
  if (QualType Result = Function.getReturnType(); !Result->isVoidType())
    Statements.push_back(ReturnStmt::Create(
        Context, {}, new (Context) ImplicitValueInitExpr(Result), nullptr));
  Function.setBody(
      CompoundStmt::Create(Context, Statements, FPOptionsOverride(), {}, {}));
}

MarkerFactory::MarkerFactory(ASTContext &Context)
    : Context(Context), ScopeClass(createScopeClass()) {}

CXXRecordDecl &MarkerFactory::createScopeClass() {
  auto *Class =
      cast<CXXRecordDecl>(Context.buildImplicitRecord("__must_elide_scope"));
  Class->startDefinition();
  DeclarationName Name = Context.DeclarationNames.getCXXDestructorName(
      Context.getCanonicalType(typeOf(*Class)));
  auto *Destructor = CXXDestructorDecl::Create(
      Context, Class, {}, {Name, {}},
      noexceptFunction(Context, Context.VoidTy, {}, /*IsMember=*/true), nullptr,
      /*UsesFPIntrin=*/false, /*isInline=*/false,
      /*isImplicitlyDeclared=*/false, ConstexprSpecKind::Constexpr);
  Destructor->setAccess(AS_public);
  defineMarker(*Destructor, LeaveMarker);
  Class->addDecl(Destructor);
  Class->addedSelectedDestructor(Destructor);
  Class->completeDefinition();
  Class->setArgPassingRestrictions(RecordArgPassingKind::CannotPassInRegs);
  // Code generation would find a definition that stands in its class.
  Destructor->setLexicalDeclContext(Context.getTranslationUnitDecl());
  return *Class;
}

FunctionDecl &MarkerFactory::define(StringRef Symbol, QualType Result,
                                    ArrayRef<QualType> Params) {
  FunctionDecl *&Function = Defined[Symbol];
  if (Function)
    return *Function;
  QualType Type = noexceptFunction(Context, Result, Params);
  Function =
      FunctionDecl::Create(Context, Context.getTranslationUnitDecl(), {}, {},
                           &Context.Idents.get(Symbol), Type,
                           Context.getTrivialTypeSourceInfo(Type), SC_Extern);
  SmallVector<ParmVarDecl *> Decls;
  for (QualType Param : Params) {
    Decls.push_back(ParmVarDecl::Create(Context, Function, {}, {}, nullptr,
                                        Param, nullptr, SC_None, nullptr));
    Decls.back()->setScopeInfo(0, Decls.size() - 1);
  }
  Function->setParams(Decls);
  Function->setImplicit();
  defineMarker(*Function, Symbol);
  return *Function;
}

Expr *MarkerFactory::call(FunctionDecl &Function, ArrayRef<Expr *> Args,
                          SourceLocation Loc) {
  assert(Args.size() == Function.getNumParams() &&
         "a marker has one signature");
  Expr *Name = DeclRefExpr::Create(Context, {}, {}, &Function, false, Loc,
                                   Function.getType(), VK_LValue);
  Expr *Pointer = ImplicitCastExpr::Create(
      Context, Context.getPointerType(Function.getType()),
      CK_FunctionToPointerDecay, Name, nullptr, VK_PRValue, {});
  return CallExpr::Create(Context, Pointer, Args, Function.getReturnType(),
                          VK_PRValue, Loc, {});
}

// With a location, the text would get debug info, which outlives the mark.
Expr *MarkerFactory::literal(StringRef Text) {
  QualType Pointer = Context.getPointerType(Context.CharTy.withConst());
  Expr *Literal = clang::StringLiteral::Create(
      Context, Text, StringLiteralKind::Ordinary, /*Pascal=*/false,
      Context.getStringLiteralArrayType(Context.CharTy, Text.size()),
      SourceLocation());
  return ImplicitCastExpr::Create(Context, Pointer, CK_ArrayToPointerDecay,
                                  Literal, nullptr, VK_PRValue, {});
}

Expr *MarkerFactory::callWithText(StringRef Symbol, const Mark &Info,
                                  SourceLocation Loc) {
  assert(!llvm::errorToBool(Mark::parse(Info.str()).takeError()) &&
         "the pass could not read this mark");
  Expr *Text = literal(Info.str());
  return call(define(Symbol, Context.VoidTy, Text->getType()), Text, Loc);
}

Expr *MarkerFactory::enter(StringRef Symbol, SourceLocation Loc) {
  return call(define(Symbol, typeOf(ScopeClass), {}), {}, Loc);
}

Stmt *MarkerFactory::prepend(Stmt *First, Stmt &Statement) {
  return CompoundStmt::Create(Context, {First, &Statement}, FPOptionsOverride(),
                              Statement.getBeginLoc(), Statement.getEndLoc());
}

// Only a PseudoObjectExpr can go on after it has built its result in place.
Expr *MarkerFactory::markCall(Expr &Call, const Mark &Info) {
  // Coverage mapping reads the form as written, and all else the other form.
  // Through an opaque value, no walk of the tree meets the call twice.
  auto *Same = new (Context)
      OpaqueValueExpr(Call.getExprLoc(), Call.getType(), Call.getValueKind(),
                      Call.getObjectKind(), &Call);
  Same->setIsUnique(true);
  Expr *Written =
      new (Context) ParenExpr(Call.getBeginLoc(), Call.getEndLoc(), Same);
  return PseudoObjectExpr::Create(
      Context, Written,
      {&Call, callWithText(AfterCallMarker, Info, Call.getExprLoc())},
      /*resultIndex=*/0);
}

// The macro discards the value, so it does no harm that the constant evaluator
// gets null for it.
Expr *MarkerFactory::markStorage(Expr &Address, StringRef Name) {
  Expr *Text = literal(Name);
  QualType Type = Address.getType();
  return call(define(StorageMarker, Type, {Type, Text->getType()}),
              {&Address, Text}, Address.getExprLoc());
}

Stmt *MarkerFactory::markTailCall(Stmt &Return, const Mark &Info) {
  return prepend(callWithText(TailCallMarker, Info, Return.getBeginLoc()),
                 Return);
}

Expr *MarkerFactory::markExpression(Expr &Value) {
  Expr *Scope = CXXBindTemporaryExpr::Create(
      Context, CXXTemporary::Create(Context, ScopeClass.getDestructor()),
      enter(EnterExpressionMarker, Value.getBeginLoc()));
  return BinaryOperator::Create(Context, Scope, &Value, BO_Comma,
                                Value.getType(), Value.getValueKind(),
                                Value.getObjectKind(), Value.getExprLoc(), {});
}

Stmt *MarkerFactory::markBlock(Stmt &Block, Decl &Owner) {
  SourceLocation Loc = Block.getBeginLoc();
  QualType Type = typeOf(ScopeClass);
  auto *In = dyn_cast<DeclContext>(&Owner);
  auto *Scope =
      VarDecl::Create(Context, In ? In : Owner.getDeclContext(), Loc, Loc,
                      &Context.Idents.get("__must_elide_scope"), Type,
                      Context.getTrivialTypeSourceInfo(Type, Loc), SC_Auto);
  Scope->setImplicit();
  Scope->addAttr(NoDebugAttr::CreateImplicit(Context));
  Scope->setInit(enter(EnterBlockMarker, Loc));
  return prepend(new (Context) DeclStmt(DeclGroupRef(Scope), Loc, Loc), Block);
}

Stmt *MarkerFactory::markKeepHeap(Stmt &CoroutineBody) {
  Mark Info;
  Info.Decision = Policy::Never;
  return prepend(callWithText(KeepMarker, Info, CoroutineBody.getBeginLoc()),
                 CoroutineBody);
}

Stmt *MarkerFactory::markAllMarked(Stmt &CoroutineBody, const Mark &Info) {
  return prepend(
      callWithText(AllMarkedMarker, Info, CoroutineBody.getBeginLoc()),
      CoroutineBody);
}

Stmt *MarkerFactory::markPublished(Stmt &FunctionBody, const Mark &Info) {
  return prepend(callWithText(PublishMarker, Info, FunctionBody.getBeginLoc()),
                 FunctionBody);
}

} // namespace must_elide
