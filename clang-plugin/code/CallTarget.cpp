//===- CallTarget.cpp - What a call expression calls ----------------------===//

#include "clang-plugin/code/CallTarget.h"
#include "clang-plugin/code/Body.h"
#include "clang/AST/ASTContext.h"
#include "clang/AST/ASTLambda.h"
#include "clang/AST/ExprCXX.h"
#include "clang/AST/StmtCXX.h"

using namespace clang;

namespace must_elide {

static const Decl *classOfObject(const Expr &Object) {
  QualType Type = Object.getType();
  const CXXRecordDecl *Class = Type->isPointerType()
                                   ? Type->getPointeeCXXRecordDecl()
                                   : Type->getAsCXXRecordDecl();
  return Class ? Class->getCanonicalDecl() : nullptr;
}

// Resolves the calls that Clang's code generation would.
void CallTarget::resolveVirtual(CXXMethodDecl &Method) {
  assert(Object && "a virtual call has an object");
  IsIndirect = true;
  CXXMethodDecl *Overrider =
      Method.getDevirtualizedMethod(Object, /*IsAppleKext=*/false);
  if (!Overrider)
    return;
  if (const CXXRecordDecl *Dynamic = Object->getBestDynamicClassType())
    Overrider = Method.getCorrespondingMethodInClass(Dynamic);
  if (!Overrider || !Method.getASTContext().hasSameType(
                        Overrider->getReturnType(), Method.getReturnType()))
    return;
  for (Expr *Candidate : {Object, Object->IgnoreParenBaseCasts()}) {
    if (classOfObject(*Candidate) != Overrider->getParent()->getCanonicalDecl())
      continue;
    Function = Overrider;
    Class = Overrider->getParent();
    Object = Candidate;
    IsIndirect = false;
    return;
  }
}

CallTarget::CallTarget(CallExpr &Call)
    : Function(Call.getDirectCallee()),
      Arguments(Call.getArgs(), Call.getNumArgs()), IsIndirect(!Function) {
  Expr *Named = Call.getCallee()->IgnoreParens();
  QualType FunctionType = Named->getType()->getPointeeType();
  auto *Method = dyn_cast_if_present<CXXMethodDecl>(Function);

  if (auto *Through = dyn_cast<BinaryOperator>(Named);
      Through && isa<CXXMemberCallExpr>(Call)) {
    const auto *Pointer =
        Through->getRHS()->getType()->castAs<MemberPointerType>();
    Function = nullptr;
    IsIndirect = true;
    Object = Through->getLHS();
    Class = Pointer->getMostRecentCXXRecordDecl();
    FunctionType = Pointer->getPointeeType();
  } else if (Method && !Method->isExplicitObjectMemberFunction()) {
    auto *Member = dyn_cast<MemberExpr>(Named);
    Expr *Written = Member ? Member->getBase() : nullptr;
    if (isa<CXXOperatorCallExpr>(Call)) {
      Written = Arguments.front();
      Arguments = Arguments.drop_front();
    }
    if (!Method->isStatic()) {
      Object = Written;
      Class = Method->getParent();
      if (Method->isVirtual() && !(Member && Member->hasQualifier()))
        resolveVirtual(*Method);
    }
  }

  if (Function)
    FunctionType = Function->getType();
  if (!FunctionType.isNull())
    Type = FunctionType->getAs<FunctionProtoType>();
  // A constant pointer can name what a lambda converts to. That only passes the
  // call on, and its body in the syntax tree is an empty stand-in.
  IsIndirect |= Method && Method->isLambdaStaticInvoker();
  if (!IsIndirect)
    Definition = definitionOf(Function);
}

ArrayRef<Expr *> CallTarget::argumentsWithoutObject() const {
  bool HasObject =
      Function && Function->hasCXXExplicitFunctionObjectParameter();
  return Arguments.drop_front(HasObject ? 1 : 0);
}

CoroutineBodyStmt *CallTarget::coroutine() const {
  return Definition ? dyn_cast<CoroutineBodyStmt>(Definition->getBody())
                    : nullptr;
}

bool CallTarget::neverReturns() const {
  return Function ? Function->isNoReturn() : Type && Type->getNoReturnAttr();
}

std::string displayName(const Decl &D) {
  const auto *Named = dyn_cast<NamedDecl>(&D);
  if (!Named)
    return "(block)";
  if (const auto *Method = dyn_cast<CXXMethodDecl>(Named);
      Method && isLambdaCallOperator(Method))
    return "(lambda)";
  PrintingPolicy Policy = D.getASTContext().getPrintingPolicy();
  Policy.SuppressUnwrittenScope = true;
  std::string Name;
  llvm::raw_string_ostream OS(Name);
  Named->getNameForDiagnostic(OS, Policy, /*Qualified=*/true);
  return Name;
}

std::string displayName(const CallExpr &Call, const CallTarget &Target) {
  const auto *Method = dyn_cast_if_present<CXXMethodDecl>(Target.Function);
  if (Target.Function && !(Method && isLambdaCallOperator(Method)))
    return displayName(*Target.Function);

  // A lambda or a pointer goes by the name of the variable that holds it.
  const Expr *Written = Target.Function && isa<CXXOperatorCallExpr>(Call)
                            ? Call.getArg(0)
                            : Call.getCallee();
  if (const auto *Named =
          dyn_cast_if_present<NamedDecl>(Written->getReferencedDeclOfCallee());
      Named && Named != Target.Function)
    return Named->getNameAsString();
  return Target.Function ? "(lambda)" : "(function pointer)";
}

} // namespace must_elide
