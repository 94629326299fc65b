//===- ClangPlugin.cpp - Entry points for -fplugin ------------------------===//

#include "clang-plugin/HoldingConsumer.h"
#include "clang-plugin/deciding/AwaitedRule.h"
#include "clang-plugin/deciding/Bounds.h"
#include "llvm-pass/Pipeline.h"
#include "clang/AST/ASTConsumer.h"
#include "clang/Basic/DiagnosticFrontend.h"
#include "clang/Basic/ParsedAttrInfo.h"
#include "clang/Basic/TargetInfo.h"
#include "clang/Basic/Version.h"
#include "clang/Frontend/CompilerInstance.h"
#include "clang/Frontend/FrontendPluginRegistry.h"
#include "clang/Sema/ParsedAttr.h"

using namespace clang;

namespace must_elide {

/// Whether the job checks or compiles code. One that precompiles it leaves the
/// marking to the jobs that use the result.
static bool compiles(const FrontendOptions &Job) {
  // A module that is built on demand inherits the action of its importer.
  if (Job.BuildingImplicitModule)
    return false;
  return llvm::is_contained({frontend::EmitAssembly, frontend::EmitBC,
                             frontend::EmitCodeGenOnly, frontend::EmitLLVM,
                             frontend::EmitLLVMOnly, frontend::EmitObj,
                             frontend::ParseSyntaxOnly},
                            Job.ProgramAction);
}

namespace {
class Action : public PluginASTAction {
  ActionType getActionType() override { return AddBeforeMainAction; }

  bool ParseArgs(const CompilerInstance &Compiler,
                 const std::vector<std::string> &Args) override {
    llvm::Expected<Options> Parsed = Options::parse(Args);
    if (!Parsed) {
      Compiler.getDiagnostics().Report(diag::err_fe_backend_plugin)
          << toString(Parsed.takeError());
      return false;
    }
    Opts = std::move(*Parsed);
    // Standard output may be where the compiler's own result goes.
    if (Opts.Version)
      llvm::errs() << "must-elide " MUST_ELIDE_VERSION
                      " for Clang " CLANG_VERSION_STRING "\n";
    if (Opts.Help)
      Options::printHelp(llvm::errs());
    return true;
  }

  std::unique_ptr<ASTConsumer> CreateASTConsumer(CompilerInstance &Compiler,
                                                 StringRef) override {
    // Only the context knows the language of a precompiled input.
    if (!compiles(Compiler.getFrontendOpts()) ||
        !Compiler.getASTContext().getLangOpts().Coroutines)
      return std::make_unique<ASTConsumer>();
    if (Opts.ForPass.Recycle && !Compiler.getTarget().isTLSSupported())
      Compiler.getDiagnostics().Report(diag::err_fe_backend_plugin)
          << "the must-elide option 'recycle' needs thread-local storage, "
             "which this target does not have";
    auto Diagnose = std::make_shared<Diagnoser>(Compiler.getDiagnostics(),
                                                Opts.ForPass.Strict);
    Compiler.getCodeGenOpts().PassBuilderCallbacks.emplace_back(
        [=](llvm::PassBuilder &PB) {
          Diagnoser::listenToPass(Diagnose, PB);
          registerPasses(PB);
        });
    return createConsumer(Compiler, Opts, Diagnose);
  }

  Options Opts;
};

/// MUST_ELIDE_AWAITED. The public header also asks for this attribute to learn
/// that the plugin is loaded, which works even in a job that only preprocesses.
class AwaitedAttribute : public ParsedAttrInfo {
public:
  AwaitedAttribute() {
    static constexpr Spelling Names[] = {
        {ParsedAttr::AS_GNU, "must_elide_awaited"}};
    Spellings = Names;
  }

  AttrHandling handleDeclAttribute(Sema &, Decl *D,
                                   const ParsedAttr &Attr) const override {
    ASTContext &Context = D->getASTContext();
    if (!canBeAwaited(*D)) {
      Context.getDiagnostics().Report(Attr.getLoc(),
                                      diag::err_fe_backend_plugin)
          << "MUST_ELIDE_AWAITED only applies to classes, parameters and "
             "non-static member functions; put "
             "it after 'class' or before a declaration [must-elide-policy]";
      return AttributeNotApplied;
    }
    markAwaited(*D, Attr.getRange());
    noteUseOfPlugin(Context.Idents);
    return AttributeApplied;
  }
};

/// MUST_ELIDE_FRAME.
class FrameAttribute : public ParsedAttrInfo {
public:
  FrameAttribute() {
    static constexpr Spelling Names[] = {
        {ParsedAttr::AS_GNU, "must_elide_frame"}};
    Spellings = Names;
    NumArgs = 1;
  }

  AttrHandling handleDeclAttribute(Sema &, Decl *D,
                                   const ParsedAttr &Attr) const override {
    ASTContext &Context = D->getASTContext();
    auto Refuse = [&](StringRef Why) {
      Context.getDiagnostics().Report(Attr.getLoc(),
                                      diag::err_fe_backend_plugin)
          << ("MUST_ELIDE_FRAME " + Why + " [must-elide-policy]").str();
      return AttributeNotApplied;
    };
    auto *Function = dyn_cast<FunctionDecl>(D);
    if (!Function || Function->isVariadic() ||
        isa<CXXConstructorDecl, CXXDestructorDecl>(Function))
      return Refuse("only applies to a function that could be a coroutine; put "
                    "it before the return type");
    const Expr *Argument = Attr.isArgExpr(0) ? Attr.getArgAsExpr(0) : nullptr;
    if (Argument && Argument->isValueDependent())
      return Refuse("cannot depend on a template parameter; give a number "
                    "that holds for all instantiations");
    std::optional<llvm::APSInt> Bytes =
        Argument ? Argument->getIntegerConstantExpr(Context) : std::nullopt;
    if (!Bytes || !Bytes->isStrictlyPositive() || Bytes->getActiveBits() > 30)
      return Refuse("takes a constant number of bytes, above 0 and below 2^30");
    markBound(*Function, Bytes->getZExtValue(), Attr.getRange());
    noteUseOfPlugin(Context.Idents);
    return AttributeApplied;
  }
};
} // namespace

// The driver splits -fplugin-arg- at the first dash, so the name has none.
static const FrontendPluginRegistry::Add<Action>
    RegisterAction("must_elide", "control where coroutine frames live");
static const ParsedAttrInfoRegistry::Add<AwaitedAttribute>
    RegisterAttribute("must_elide_awaited", "a task type or parameter");
static const ParsedAttrInfoRegistry::Add<FrameAttribute>
    RegisterBound("must_elide_frame", "a bound on a function's frame");

} // namespace must_elide
