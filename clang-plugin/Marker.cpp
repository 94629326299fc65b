//===- Marker.cpp - Writing marks into the syntax tree --------------------===//

#include "clang-plugin/Marker.h"
#include "clang/AST/ASTContext.h"
#include "clang/AST/Attr.h"
#include "clang/AST/ExprCXX.h"
#include "clang/AST/StmtCXX.h"

using namespace clang;

namespace must_elide {

static QualType noexceptFunction(ASTContext &Context, QualType Result,
                                 ArrayRef<QualType> Params) {
  FunctionProtoType::ExtProtoInfo Info;
  Info.ExceptionSpec.Type = EST_BasicNoexcept;
  return Context.getFunctionType(Result, Params, Info);
}

static void setSymbol(FunctionDecl &Function, StringRef Symbol) {
  ASTContext &Context = Function.getASTContext();
  Function.addAttr(AsmLabelAttr::CreateImplicit(Context, Symbol));
  Function.addAttr(NoDebugAttr::CreateImplicit(Context));
}

FunctionDecl &Marker::declare(StringRef Symbol, QualType Result,
                              ArrayRef<QualType> Params) {
  FunctionDecl *&Function = Declared[Symbol];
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
  setSymbol(*Function, Symbol);
  return *Function;
}

/// An empty class whose destructor is the leave marker.
CXXRecordDecl &Marker::scopeClass() {
  if (ScopeClass)
    return *ScopeClass;
  ScopeClass =
      cast<CXXRecordDecl>(Context.buildImplicitRecord("__must_elide_scope"));
  ScopeClass->startDefinition();
  DeclarationName Name = Context.DeclarationNames.getCXXDestructorName(
      Context.getCanonicalType(typeOf(*ScopeClass)));
  auto *Destructor = CXXDestructorDecl::Create(
      Context, ScopeClass, {}, {Name, {}},
      noexceptFunction(Context, Context.VoidTy, {}), nullptr,
      /*UsesFPIntrin=*/false, /*isInline=*/false,
      /*isImplicitlyDeclared=*/false, ConstexprSpecKind::Unspecified);
  Destructor->setAccess(AS_public);
  setSymbol(*Destructor, LeaveMarker);
  ScopeClass->addDecl(Destructor);
  ScopeClass->addedSelectedDestructor(Destructor);
  ScopeClass->completeDefinition();
  ScopeClass->setArgPassingRestrictions(RecordArgPassingKind::CannotPassInRegs);
  return *ScopeClass;
}

Expr *Marker::call(FunctionDecl &Function, ArrayRef<Expr *> Args,
                   SourceRange At) {
  Expr *Name =
      DeclRefExpr::Create(Context, {}, {}, &Function, false, At.getBegin(),
                          Function.getType(), VK_LValue);
  Expr *Pointer = ImplicitCastExpr::Create(
      Context, Context.getPointerType(Function.getType()),
      CK_FunctionToPointerDecay, Name, nullptr, VK_PRValue, {});
  return CallExpr::Create(Context, Pointer, Args, Function.getReturnType(),
                          VK_PRValue, At.getEnd(), {});
}

// The cast is explicit so that it survives, should a module's importer
// instantiate a template that shares the node.
Expr *Marker::convert(Expr *Pointer, QualType To) {
  SourceLocation Loc = Pointer->getBeginLoc();
  return CStyleCastExpr::Create(
      Context, To, VK_PRValue, CK_BitCast, Pointer, nullptr, {},
      Context.getTrivialTypeSourceInfo(To, Loc), Loc, Loc);
}

static QualType textType(ASTContext &Context) {
  return Context.getPointerType(Context.CharTy.withConst());
}

Expr *Marker::text(const Mark &Info, SourceLocation Loc) {
  std::string Text = Info.str();
  Expr *Literal = clang::StringLiteral::Create(
      Context, Text, StringLiteralKind::Ordinary, /*Pascal=*/false,
      Context.getStringLiteralArrayType(Context.CharTy, Text.size()), Loc);
  return ImplicitCastExpr::Create(Context, textType(Context),
                                  CK_ArrayToPointerDecay, Literal, nullptr,
                                  VK_PRValue, {});
}

Expr *Marker::route(Expr *Pointer, const Mark &Info) {
  FunctionDecl &Function = declare(CallMarker, Context.VoidPtrTy,
                                   {Context.VoidPtrTy, textType(Context)});
  Expr *Args[] = {convert(Pointer, Context.VoidPtrTy),
                  text(Info, Pointer->getEndLoc())};
  return convert(call(Function, Args, Pointer->getSourceRange()),
                 Pointer->getType());
}

Expr *Marker::routeObject(Expr *Object, const Mark &Info) {
  QualType Type = Object->getType();
  if (Type->isPointerType())
    return route(Object, Info);
  if (Object->isPRValue())
    Object = new (Context) MaterializeTemporaryExpr(Type, Object, false);
  SourceLocation Loc = Object->getBeginLoc();
  Expr *Address = UnaryOperator::Create(
      Context, Object, UO_AddrOf, Context.getPointerType(Type), VK_PRValue,
      OK_Ordinary, Loc, /*CanOverflow=*/false, {});
  return UnaryOperator::Create(Context, route(Address, Info), UO_Deref, Type,
                               VK_LValue, OK_Ordinary, Loc,
                               /*CanOverflow=*/false, {});
}

/// What \p E routes through the marker, or \p E itself.
static Expr *unrouted(Expr *E) {
  auto *Deref = dyn_cast<UnaryOperator>(E);
  auto *Cast = dyn_cast<CStyleCastExpr>(Deref ? Deref->getSubExpr() : E);
  auto *Call = Cast ? dyn_cast<CallExpr>(Cast->getSubExpr()) : nullptr;
  FunctionDecl *Function = Call ? Call->getDirectCallee() : nullptr;
  if (!Function || !Function->getIdentifier() ||
      Function->getName() != CallMarker)
    return E;
  Expr *Pointer = cast<CastExpr>(Call->getArg(0))->getSubExpr();
  return Deref ? cast<UnaryOperator>(Pointer)->getSubExpr() : Pointer;
}

/// Replaces the object of the member call \p Call by \p Change of it.
static void changeObject(CallExpr &Call,
                         llvm::function_ref<Expr *(Expr *)> Change) {
  Expr *Named = Call.getCallee()->IgnoreParens();
  if (isa<CXXOperatorCallExpr>(Call))
    Call.setArg(0, Change(Call.getArg(0)));
  else if (auto *Member = dyn_cast<MemberExpr>(Named))
    Member->setBase(Change(Member->getBase()));
  else if (auto *Through = dyn_cast<BinaryOperator>(Named))
    Through->setLHS(Change(Through->getLHS()));
}

void Marker::unmark(CallExpr &Call) {
  Call.setCallee(unrouted(Call.getCallee()));
  if (isa<CXXMemberCallExpr>(Call) ||
      (isa<CXXOperatorCallExpr>(Call) && Call.getNumArgs()))
    changeObject(Call, unrouted);
}

/// Whether Clang reads the callee's declaration to make sense of \p Call, so
/// that routing needs a plain call in its place.
static bool needsReplacing(const CallExpr &Call, const Callee &Target) {
  if (isa<CXXOperatorCallExpr>(Call))
    return Target.IsDevirtualized ||
           (!Target.Object && Target.Arguments.size() != Call.getNumArgs());
  return isa<UserDefinedLiteral>(Call);
}

bool Marker::canMark(const Node &N, const Callee &Target) {
  // Such a parameter brings a hidden one that only a direct call passes.
  if (Target.Function && any_of(Target.Function->parameters(), [](auto *Param) {
        return Param->template hasAttr<PassObjectSizeAttr>();
      }))
    return false;
  const auto &Call = cast<CallExpr>(*N.S);
  return Target.Type && !Call.getCallee()->getType()->isBlockPointerType() &&
         (N.Holder || !needsReplacing(Call, Target));
}

/// Routing hides the object's type from Clang, so name the overrider outright.
Expr *Marker::markDevirtualized(CallExpr &Call, const Callee &Target,
                                const Mark &Info) {
  SourceLocation Loc = Call.getExprLoc();
  NestedNameSpecifierLocBuilder Qualifier;
  Qualifier.MakeGlobal(Context, Loc);
  Expr *Member = MemberExpr::Create(
      Context, routeObject(Target.Object, Info),
      Target.Object->getType()->isPointerType(), Loc,
      Qualifier.getWithLocInContext(Context), {}, Target.Function,
      DeclAccessPair::make(Target.Function, AS_public),
      {Target.Function->getDeclName(), Loc}, nullptr, Context.BoundMemberTy,
      VK_PRValue, OK_Ordinary, NOUR_None);
  if (needsReplacing(Call, Target))
    return CXXMemberCallExpr::Create(Context, Member, Target.Arguments,
                                     Call.getType(), Call.getValueKind(),
                                     Call.getRParenLoc(), {});
  Call.setCallee(Member);
  return &Call;
}

Expr *Marker::markCall(CallExpr &Call, const Mark &Info) {
  Callee Target(Call);
  if (Target.IsDevirtualized)
    return markDevirtualized(Call, Target, Info);
  if (Target.Object) {
    changeObject(Call, [&](Expr *Object) { return routeObject(Object, Info); });
    return &Call;
  }
  if (!needsReplacing(Call, Target)) {
    Call.setCallee(route(Call.getCallee(), Info));
    return &Call;
  }

  // The object of a static operator is evaluated, and not passed.
  Expr *Pointer = Call.getCallee();
  if (isa<CXXOperatorCallExpr>(Call))
    Pointer = BinaryOperator::Create(Context, Call.getArg(0), Pointer, BO_Comma,
                                     Pointer->getType(), VK_PRValue,
                                     OK_Ordinary, Call.getExprLoc(), {});
  return CallExpr::Create(Context, route(Pointer, Info), Target.Arguments,
                          Call.getType(), Call.getValueKind(),
                          Call.getRParenLoc(), {});
}

Expr *Marker::enter(StringRef Symbol, SourceLocation Loc) {
  return call(declare(Symbol, typeOf(scopeClass()), {}), {}, Loc);
}

void Marker::prepend(Stmt *First, Stmt *&Statement) {
  Statement =
      CompoundStmt::Create(Context, {First, Statement}, FPOptionsOverride(),
                           Statement->getBeginLoc(), Statement->getEndLoc());
}

void Marker::markBlock(Body &In, const Node &Call) {
  const Block *B = Call.In;
  while (B && !B->Statement)
    B = B->Parent;
  if (!B || !MarkedBlocks.insert(B->Statement).second)
    return;

  SourceLocation Loc = (*B->Statement)->getBeginLoc();
  QualType Type = typeOf(scopeClass());
  auto *Owner = dyn_cast<DeclContext>(&In.Owner);
  auto *Scope =
      VarDecl::Create(Context, Owner ? Owner : In.Owner.getDeclContext(), Loc,
                      Loc, &Context.Idents.get("__must_elide_scope"), Type,
                      Context.getTrivialTypeSourceInfo(Type, Loc), SC_Auto);
  Scope->setImplicit();
  Scope->addAttr(NoDebugAttr::CreateImplicit(Context));
  Scope->setInit(enter(EnterBlockMarker, Loc));
  prepend(new (Context) DeclStmt(DeclGroupRef(Scope), Loc, Loc), *B->Statement);
  if (B->Statement == &In.Root)
    In.function()->setBody(In.Root);
}

void Marker::markFullExpression(ExprWithCleanups &Full) {
  if (!MarkedExpressions.insert(&Full).second)
    return;
  Expr *Value = Full.getSubExpr();
  SourceLocation Loc = Value->getBeginLoc();
  Expr *Scope = CXXBindTemporaryExpr::Create(
      Context, CXXTemporary::Create(Context, scopeClass().getDestructor()),
      enter(EnterExpressionMarker, Loc));
  Full.setSubExpr(BinaryOperator::Create(
      Context, Scope, Value, BO_Comma, Value->getType(), Value->getValueKind(),
      Value->getObjectKind(), Value->getExprLoc(), {}));
}

void Marker::markKeep(Body &Coroutine, const Mark &Info) {
  Stmt *&Statements = *Coroutine.coroutine()->children().begin();
  SourceLocation Loc = Statements->getBeginLoc();
  prepend(call(declare(KeepMarker, Context.VoidTy, textType(Context)),
               text(Info, Loc), Loc),
          Statements);
}

} // namespace must_elide
