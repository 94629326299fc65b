//===- PolicyEvaluator.cpp - Evaluating promise_type::must_elide ----------===//

#include "clang-plugin/deciding/PolicyEvaluator.h"
#include "clang-plugin/code/Body.h"
#include "clang-plugin/deciding/Trial.h"
#include "clang/Sema/EnterExpressionEvaluationContext.h"

using namespace clang;

namespace must_elide {

/// Why no call could evaluate \p Found, or an empty string.
static StringRef findFlaw(DeclAccessPair Found) {
  const NamedDecl *D = Found->getUnderlyingDecl();
  if (Found.getAccess() != AS_public)
    return "it is not public";
  if (const auto *Var = dyn_cast<VarDecl>(D);
      Var && !Var->getType()->isEnumeralType() &&
      !Var->getType()->isIntegerType())
    return Var->isConstexpr() ? "" : "it is not constexpr";
  const auto *Method = dyn_cast_if_present<CXXMethodDecl>(D->getAsFunction());
  if (!Method)
    return "it is not a function";
  if (!Method->isStatic())
    return "it is not static";
  return Method->isConstexpr() || Method->isDeleted() ? ""
                                                      : "it is not constexpr";
}

bool PolicyEvaluator::hasPolicy(CXXRecordDecl &Promise) {
  auto [Cached, IsNew] = HasPolicy.try_emplace(&Promise);
  if (!IsNew || !Promise.hasDefinition() || Promise.isInvalidDecl())
    return Cached->second;

  MemberLookup Policies(S, Promise, "must_elide");
  for (auto Found = Policies.begin(); Found != Policies.end(); ++Found) {
    StringRef Flaw = Policies.isAmbiguous()
                         ? "the promise type inherits another one too"
                         : findFlaw(Found.getPair());
    if (!Flaw.empty())
      Diagnose.policyWarning(
          Found->getLocation(),
          "this policy can never be evaluated: " + Flaw +
              "; give the promise type a public 'static constexpr "
              "std::coro_elision must_elide(...)'");
  }
  return Cached->second = !Policies.empty() && !Policies.isAmbiguous();
}

bool PolicyEvaluator::mayTakeArguments(CXXRecordDecl &Promise) {
  return hasPolicy(Promise) &&
         llvm::any_of(MemberLookup(S, Promise, "must_elide"),
                      [](NamedDecl *Found) {
                        const FunctionDecl *Function =
                            Found->getUnderlyingDecl()->getAsFunction();
                        return !Function || !Function->param_empty() ||
                               Function->isVariadic();
                      });
}

/// Evaluates \p E as a full-expression, whose temporaries may have destructors.
static bool isConstant(ASTContext &Context, Expr *E, APValue *Value = nullptr) {
  SmallVector<PartialDiagnosticAt> Objections;
  Expr::EvalResult Result;
  Result.Diag = &Objections;
  if (!ExprWithCleanups::Create(Context, E, /*CleanupsHaveSideEffects=*/false,
                                {})
           ->EvaluateAsConstantExpr(Result, Context) ||
      !Objections.empty())
    return false;
  if (Value)
    *Value = Result.Val;
  return true;
}

/// An expression for the policy's call that has the type and value category of
/// \p Argument, and its value if that is a constant.
Expr *PolicyEvaluator::standInFor(Expr &Argument, SourceLocation Loc) {
  ASTContext &Context = S.Context;
  QualType Type = Argument.getType();
  auto *Same = new (Context) OpaqueValueExpr(Loc, Type, Argument.getValueKind(),
                                             OK_Ordinary, &Argument);

  // A constant such as a std::string exists only within an evaluation, so ask
  // whether `(void)argument, 0` is one.
  Expr *Zero = S.ActOnIntegerConstant(Loc, 0).get();
  Expr *Probe = BinaryOperator::Create(
      Context,
      ImplicitCastExpr::Create(Context, Context.VoidTy, CK_ToVoid, Same,
                               nullptr, VK_PRValue, {}),
      Zero, BO_Comma, Zero->getType(), VK_PRValue, OK_Ordinary, Loc, {});
  if (isConstant(Context, Probe))
    return Same;

  // An extern variable has a constant address and no constant value.
  auto *Opaque =
      VarDecl::Create(Context, Context.getTranslationUnitDecl(), Loc, Loc,
                      &Context.Idents.get("opaque"), Type, nullptr, SC_Extern);
  Opaque->setImplicit();
  Opaque->setIsUsed();
  Expr *Reference =
      DeclRefExpr::Create(Context, {}, {}, Opaque, false, Loc, Type, VK_LValue);
  return Argument.isLValue()
             ? Reference
             : ImplicitCastExpr::Create(Context, Type, CK_NoOp, Reference,
                                        nullptr, VK_XValue, {});
}

static bool isCoroElision(QualType Type) {
  const TagDecl *Enum = Type->getAsTagDecl();
  return isa_and_present<EnumDecl>(Enum) && Enum->isInStdNamespace() &&
         Enum->getName() == "coro_elision";
}

PolicyEvaluator::Evaluation
PolicyEvaluator::evaluate(CXXRecordDecl &Promise, ArrayRef<Expr *> Arguments,
                          SourceLocation Loc) {
  Trial Attempt(S);
  // Unevaluated, so that a consteval policy is not evaluated too soon.
  EnterExpressionEvaluationContext Unevaluated(
      S, Sema::ExpressionEvaluationContext::Unevaluated);
  SmallVector<Expr *> StandIns;
  for (Expr *Argument : Arguments)
    StandIns.push_back(standInFor(*Argument, Loc));

  MemberLookup Policies(S, Promise, "must_elide", Loc);
  assert(!Policies.empty() && !Policies.isAmbiguous() &&
         "only a promise that passes hasPolicy is evaluated");
  Evaluation Result;
  Result.Loc = Policies.getRepresentativeDecl()->getLocation();
  CXXScopeSpec NoScope;
  ExprResult Call =
      S.BuildDeclarationNameExpr(NoScope, Policies, /*NeedsADL=*/false);
  if (Call.isUsable())
    Call = S.BuildCallExpr(nullptr, Call.get(), Loc, StandIns, Loc);
  if (!Call.isUsable())
    return Result;

  auto *Resolved = dyn_cast<CallExpr>(Call.get()->IgnoreImplicit());
  FunctionDecl *Chosen = Resolved ? Resolved->getDirectCallee() : nullptr;
  // A body is instantiated once, and fails once. Later calls must fail too.
  auto HasFailed = [&] {
    if (Attempt.failed() && Chosen && Chosen->isDefined() &&
        Chosen->isTemplateInstantiation() &&
        Chosen->getReturnType()->getContainedDeducedType())
      Chosen->setInvalidDecl();
    return Attempt.failed() || (Chosen && Chosen->isInvalidDecl());
  };
  if (HasFailed() || Call.get()->containsErrors())
    return Result;
  if (Chosen)
    Result.Loc = Chosen->getLocation();
  if (!isCoroElision(Call.get()->getType())) {
    Result.WrongType = Call.get()->getType();
    return Result;
  }

  // In an unevaluated context nothing has instantiated the body.
  if (Chosen && Chosen->isConstexpr() && !Chosen->isDefined() &&
      Chosen->isImplicitlyInstantiable()) {
    S.InstantiateFunctionDefinition(Loc, Chosen);
    if (Attempt.failed())
      Chosen->setInvalidDecl();
  }
  for (Expr *Argument :
       Resolved ? Resolved->arguments() : CallExpr::arg_range({}, {})) {
    EnterExpressionEvaluationContext Evaluated(
        S, Sema::ExpressionEvaluationContext::ConstantEvaluated);
    S.MarkDeclarationsReferencedInExpr(Argument);
  }

  APValue Value;
  Call = S.DefaultLvalueConversion(Call.get());
  if (!Attempt.failed() && Call.isUsable() &&
      isConstant(S.Context, Call.get(), &Value) && Value.isInt())
    Result.Value = Value.getInt().getExtValue();
  return Result;
}

const PolicyEvaluator::Evaluation &
PolicyEvaluator::evaluateWithoutArguments(CXXRecordDecl &Promise) {
  auto [Cached, IsNew] = WithoutArguments.try_emplace(&Promise);
  if (IsNew)
    Cached->second = evaluate(Promise, {}, Promise.getLocation());
  return Cached->second;
}

static std::optional<Policy> toPolicy(int64_t Value) {
  if (Value < 0 || Value > static_cast<int64_t>(Policy::Never))
    return std::nullopt;
  return static_cast<Policy>(Value);
}

PolicyAnswer PolicyEvaluator::decide(CXXRecordDecl &Promise,
                                     ArrayRef<Expr *> Arguments,
                                     SourceLocation Loc) {
  for (Rule Step : {Rule::Arguments, Rule::Promise}) {
    if (Step == Rule::Arguments && Arguments.empty())
      continue;
    Evaluation E = Step == Rule::Arguments ? evaluate(Promise, Arguments, Loc)
                                           : evaluateWithoutArguments(Promise);
    if (!E.WrongType.isNull()) {
      Diagnose.policyError(Loc,
                           "the policy for this call returns '" +
                               E.WrongType.getAsString(S.getPrintingPolicy()) +
                               "'; make it return 'std::coro_elision'",
                           E.Loc);
      break;
    }
    std::optional<Policy> Decision = toPolicy(E.Value.value_or(0));
    if (!Decision) {
      Diagnose.policyError(Loc,
                           "the policy for this call returns the value " +
                               Twine(E.Value.value_or(0)) +
                               "; make it return 'may', 'always' or 'never'",
                           E.Loc);
      break;
    }
    if (Decision != Policy::May)
      return {*Decision, Step, E.Loc};
  }
  return {};
}

Policy PolicyEvaluator::decideForAllCalls(CXXRecordDecl &Promise) {
  return toPolicy(evaluateWithoutArguments(Promise).Value.value_or(0))
      .value_or(Policy::May);
}

} // namespace must_elide
