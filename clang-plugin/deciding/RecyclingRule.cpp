//===- RecyclingRule.cpp - Which frames are recycled ----------------------===//

#include "clang-plugin/deciding/RecyclingRule.h"
#include "clang-plugin/deciding/PromiseLookup.h"
#include "clang/AST/ASTContext.h"
#include "clang/AST/Attr.h"
#include "clang/AST/DeclTemplate.h"
#include "clang/Basic/Builtins.h"

using namespace clang;

namespace must_elide {

static bool isStdClass(QualType Type, StringRef Name) {
  const CXXRecordDecl *Class = Type.getNonReferenceType()->getAsCXXRecordDecl();
  return Class && Class->isInStdNamespace() && Class->getName() == Name;
}

/// Whether the unit passes \p New an allocator other than std::allocator.
static bool getsAllocator(const FunctionDecl *New) {
  ArrayRef<ParmVarDecl *> Params = New->parameters();
  return New->isReferenced() &&
         any_of(zip(Params, drop_begin(Params)), [](auto Pair) {
           auto [Tag, Allocator] = Pair;
           return isStdClass(Tag->getType(), "allocator_arg_t") &&
                  !isStdClass(Allocator->getType(), "allocator");
         });
}

static bool isOwnAllocator(const TemplateArgument &Arg) {
  const CXXRecordDecl *Class = Arg.getKind() == TemplateArgument::Type
                                   ? Arg.getAsType()->getAsCXXRecordDecl()
                                   : nullptr;
  return Class && !isStdClass(Arg.getAsType(), "allocator") &&
         mayDeclare(*Class, &Class->getASTContext().Idents.get("allocate"));
}

/// Whether the operator new of \p Promise uses an allocator of the program's
/// for any coroutine of the unit. It has that as an argument, or as a template
/// argument of its class.
static bool usesOwnAllocator(const CXXRecordDecl &Promise) {
  const CXXRecordDecl *Class = Promise.getDefinition();
  if (!Class)
    return false;
  DeclContext::lookup_result Operators = Class->lookup(
      Class->getASTContext().DeclarationNames.getCXXOperatorName(OO_New));
  if (Operators.empty())
    return any_of(Class->bases(), [](const CXXBaseSpecifier &Base) {
      return usesOwnAllocator(*Base.getType()->getAsCXXRecordDecl());
    });
  if (const auto *Of = dyn_cast<ClassTemplateSpecializationDecl>(Class);
      Of && any_of(Of->getTemplateArgs().asArray(), isOwnAllocator))
    return true;
  return llvm::any_of(Operators, [](const NamedDecl *D) {
    if (const auto *Template = dyn_cast<FunctionTemplateDecl>(D))
      return any_of(Template->specializations(), getsAllocator);
    return isa<FunctionDecl>(D) && getsAllocator(cast<FunctionDecl>(D));
  });
}

/// An allocator that the program chose may never call the global one, so a
/// `library=` leaves it in use.
static bool isNamedToRecycle(const CXXRecordDecl &Class,
                             const CXXRecordDecl &Promise,
                             const OptionNames &Names) {
  return Names.names(NameOption::Recycle, Class) &&
         (Names.userNames(NameOption::Recycle, Class) ||
          !usesOwnAllocator(Promise));
}

bool isRecycled(QualType Result, const CXXRecordDecl &Promise,
                const Options &Opts, const OptionNames &Names,
                AwaitedRule &Awaited) {
  if (!Opts.ForPass.Recycle)
    return false;
  const CXXRecordDecl *Class = Result->getAsCXXRecordDecl();
  // Recycling takes the place of the frame stack, for all that that would take.
  if ((Class && isNamedToRecycle(*Class, Promise, Names)) ||
      (Opts.FrameStack == FrameStackMode::All && Awaited.isAwaitedType(Result)))
    return true;
  DeclarationNameTable &Operators = Promise.getASTContext().DeclarationNames;
  return !mayDeclare(Promise, Operators.getCXXOperatorName(OO_New)) &&
         !mayDeclare(Promise, Operators.getCXXOperatorName(OO_Delete));
}

/// The value that __builtin_expect says \p Condition has, if it does.
static std::optional<bool> expectedValue(const Expr *Condition,
                                         const ASTContext &Context) {
  const Expr *E = Condition ? Condition->IgnoreParenCasts() : nullptr;
  if (const auto *Not = dyn_cast_if_present<UnaryOperator>(E);
      Not && Not->getOpcode() == UO_LNot) {
    std::optional<bool> Inner = expectedValue(Not->getSubExpr(), Context);
    return Inner ? std::optional(!*Inner) : std::nullopt;
  }
  const auto *Call = dyn_cast_if_present<CallExpr>(E);
  bool Value = false;
  if (Call && Call->getBuiltinCallee() == Builtin::BI__builtin_expect &&
      Call->getArg(1)->EvaluateAsBooleanCondition(Value, Context))
    return Value;
  return std::nullopt;
}

/// Whether the last `case` or `default` label before \p Child in \p Block is
/// `[[unlikely]]`. In the AST a label holds only the first statement after it.
static bool followsUnlikelyLabel(const CompoundStmt &Block, const Stmt *Child) {
  bool IsUnlikely = false;
  for (const Stmt *S : Block.body()) {
    const auto *Attributed = dyn_cast<AttributedStmt>(S);
    if (isa<SwitchCase>(Attributed ? Attributed->getSubStmt() : S))
      IsUnlikely = Stmt::getLikelihood(S) == Stmt::LH_Unlikely;
    if (S == Child)
      break;
  }
  return IsUnlikely;
}

static bool isColdPartOf(const Stmt &Parent, const Stmt *Child,
                         const ASTContext &Context) {
  if (const auto *If = dyn_cast<IfStmt>(&Parent)) {
    std::optional<bool> Expected = expectedValue(If->getCond(), Context);
    if (Stmt::Likelihood Marked =
            Stmt::getLikelihood(If->getThen(), If->getElse());
        Marked != Stmt::LH_None)
      Expected = Marked == Stmt::LH_Likely;
    return Expected && Child == (*Expected ? If->getElse() : If->getThen());
  }
  if (const auto *Choice = dyn_cast<ConditionalOperator>(&Parent)) {
    std::optional<bool> Expected = expectedValue(Choice->getCond(), Context);
    return Expected && Child == (*Expected ? Choice->getFalseExpr()
                                           : Choice->getTrueExpr());
  }
  if (const auto *Block = dyn_cast<CompoundStmt>(&Parent))
    return followsUnlikelyLabel(*Block, Child);
  return Stmt::getLikelihood(&Parent) == Stmt::LH_Unlikely;
}

bool isMarkedCold(const Node &Call, const ASTContext &Context) {
  if (const Decl *Callee = cast<CallExpr>(Call.S)->getCalleeDecl();
      Callee && Callee->hasAttr<ColdAttr>())
    return true;
  for (const Node *N = &Call; N->Parent; N = N->Parent)
    if (isColdPartOf(*N->Parent->S, N->S, Context))
      return true;
  return false;
}

/// Why \p D cannot be called as a C function of type \p Wanted, or nothing.
static StringRef whyUnfit(const NamedDecl &D, QualType Wanted) {
  const auto *Function = dyn_cast<FunctionDecl>(&D);
  if (!Function)
    return "it is not a function";
  if (!Function->isExternallyVisible())
    return "it has internal linkage";
  if (!Function->isExternC())
    return "it has C++ linkage";
  if (!D.getASTContext().hasSameFunctionTypeIgnoringExceptionSpec(
          Function->getType(), Wanted))
    return "it has another type";
  // Clang emits it only for the calls that it sees.
  if (Function->getMostRecentDecl()->isInlined())
    return "it is inline";
  return "";
}

static void checkFunction(StringRef Name, QualType Wanted,
                          const Twine &Prototype, ASTContext &Context,
                          Diagnoser &Diagnose) {
  const NamedDecl *Unfit = nullptr;
  // The first has the extern "C" functions of all namespaces.
  const DeclContext *Scopes[] = {Context.getExternCContextDecl(),
                                 Context.getTranslationUnitDecl()};
  for (const DeclContext *Scope : Scopes)
    for (const NamedDecl *Found : Scope->lookup(&Context.Idents.get(Name))) {
      if (!isa<FunctionDecl, VarDecl>(Found))
        continue;
      if (whyUnfit(*Found, Wanted).empty())
        return;
      Unfit = Unfit ? Unfit : Found;
    }
  if (Unfit)
    Diagnose.policyError(
        Unfit->getLocation(),
        "the option 'allocator' cannot use '" + Name +
            "': " + whyUnfit(*Unfit, Wanted),
        Unfit->getLocation(),
        ("declare it as 'extern \"C\" " + Prototype + "'").str());
}

void checkAllocator(const Options &Opts, ASTContext &Context,
                    Diagnoser &Diagnose) {
  if (Opts.ForPass.Allocator.empty())
    return;
  auto [Take, Give] = StringRef(Opts.ForPass.Allocator).split(',');
  QualType Block = Context.VoidPtrTy, Size = Context.getSizeType();
  checkFunction(Take, Context.getFunctionType(Block, Size, {}),
                "void *" + Take + "(size_t)", Context, Diagnose);
  checkFunction(Give,
                Context.getFunctionType(Context.VoidTy, {Block, Size}, {}),
                "void " + Give + "(void *, size_t)", Context, Diagnose);
}

} // namespace must_elide
