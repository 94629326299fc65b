//===- HoldingConsumer.cpp - Holding declarations back --------------------===//
//===//

#include "clang-plugin/HoldingConsumer.h"
#include "clang-plugin/ModuleWriter.h"
#include "clang-plugin/deciding/Decider.h"
#include "clang-plugin/deciding/LastingStorage.h"
#include "clang-plugin/deciding/OptionNames.h"
#include "clang-plugin/deciding/RecyclingRule.h"
#include "clang-plugin/deciding/Trial.h"
#include "clang-plugin/deciding/UnmatchedNames.h"
#include "clang-plugin/marking/MarkCalls.h"
#include "clang-plugin/recording/WriteSurvey.h"
#include "llvm-pass/marks/Reporter.h"
#include "clang/AST/ASTContext.h"
#include "clang/AST/DeclTemplate.h"
#include "clang/Basic/DiagnosticFrontend.h"
#include "clang/Frontend/CompilerInstance.h"
#include "clang/Frontend/MultiplexConsumer.h"
#include "clang/Lex/PreprocessorOptions.h"
#include "llvm/Support/SaveAndRestore.h"

using namespace clang;

namespace must_elide {

/// No unit has a policy without this identifier.
static constexpr llvm::StringLiteral PolicyName = "must_elide";

void noteUseOfPlugin(IdentifierTable &Identifiers) {
  Identifiers.get(PolicyName);
}

static std::vector<std::unique_ptr<ASTConsumer>>
listOf(std::unique_ptr<ASTConsumer> Consumer) {
  std::vector<std::unique_ptr<ASTConsumer>> All;
  if (Consumer)
    All.push_back(std::move(Consumer));
  return All;
}

namespace {
class HoldingConsumer : public MultiplexConsumer {
  using Next = MultiplexConsumer;

public:
  HoldingConsumer(CompilerInstance &Compiler, Options Opts,
                  std::shared_ptr<Diagnoser> Diagnose, ASTConsumer *Writer)
      : Next(listOf(Compiler.takeASTConsumer())), Compiler(Compiler),
        Opts(std::move(Opts)), Diagnose(std::move(Diagnose)), Writer(Writer) {}

  // Clang is in the middle of initialising the consumers behind this one.
  void Initialize(ASTContext &) override {}

  bool HandleTopLevelDecl(DeclGroupRef Group) override {
    if (!holds(Group))
      return Next::HandleTopLevelDecl(Group);
    pass([=] { Next::HandleTopLevelDecl(Group); });
    return true;
  }
  void HandleInterestingDecl(DeclGroupRef Group) override {
    llvm::SaveAndRestore Loaded(Evaluating, false);
    holds(Group);
    pass([=] { Next::HandleInterestingDecl(Group); });
  }
  void HandleCXXStaticMemberVarInstantiation(VarDecl *Var) override {
    holds(DeclGroupRef(Var));
    pass([=] { Next::HandleCXXStaticMemberVarInstantiation(Var); });
  }
  void HandleInlineFunctionDefinition(FunctionDecl *Function) override {
    holds(DeclGroupRef(Function));
    pass([=] { Next::HandleInlineFunctionDefinition(Function); });
  }
  void HandleTagDeclDefinition(TagDecl *Tag) override {
    observe(*Tag);
    pass([=] { Next::HandleTagDeclDefinition(Tag); });
  }
  void HandleTagDeclRequiredDefinition(const TagDecl *Tag) override {
    pass([=] { Next::HandleTagDeclRequiredDefinition(Tag); });
  }
  void HandleImplicitImportDecl(ImportDecl *Import) override {
    holds(DeclGroupRef(Import));
    pass([=] { Next::HandleImplicitImportDecl(Import); });
  }
  void HandleVTable(CXXRecordDecl *Class) override {
    holds(DeclGroupRef(Class));
    pass([=] { Next::HandleVTable(Class); });
  }
  void HandleTranslationUnit(ASTContext &Context) override;

private:
  enum class Phase : uint8_t { Watching, Holding, Done };

  bool seesSign();
  void observe(TagDecl &Tag);
  bool comesTooEarly(DeclGroupRef Group);
  bool holds(DeclGroupRef Group);
  void reachRoots(Reachability &Reachable, bool OnlyEmitted);
  void survey(Bodies &Code, Decisions &Decided, const OptionNames &Names);
  void surveyUnmarkedUnit(const OptionNames &Names);
  void markUnit(const OptionNames &Names);

  template <typename EventT> void pass(EventT Event) {
    if (Now != Phase::Holding)
      Event();
    else if (!Evaluating)
      Held.emplace_back(std::move(Event));
  }

  CompilerInstance &Compiler;
  Options Opts;
  std::shared_ptr<Diagnoser> Diagnose;
  /// From createModuleWriter.
  ASTConsumer *Writer;
  Phase Now = Phase::Watching;
  std::vector<std::function<void()>> Held;
  /// All declarations so far, of which the first Released were not held.
  std::vector<Decl *> Roots;
  size_t Released = 0;
  /// The enumeration that the public header's macros expand to.
  const EnumDecl *Requests = nullptr;
  SmallVector<const CXXRecordDecl *> UndefinedPromises;
  bool SearchedPrecompiled = false;
  /// What policies instantiate is no part of the program, and may be broken.
  bool Evaluating = false;
};

/// Clang connects a module writer to Sema as one of its consumers, so this one
/// owns it.
class Installer : public MultiplexConsumer {
public:
  Installer(CompilerInstance &Compiler, Options Opts,
            std::shared_ptr<Diagnoser> Diagnose, ASTConsumer *Writer)
      : MultiplexConsumer(listOf(std::unique_ptr<ASTConsumer>(Writer))),
        Compiler(Compiler), Opts(std::move(Opts)),
        Diagnose(std::move(Diagnose)), Writer(Writer) {}

  void Initialize(ASTContext &) override {
    Compiler.setASTConsumer(std::make_unique<HoldingConsumer>(
        Compiler, std::move(Opts), std::move(Diagnose), Writer));
  }

private:
  CompilerInstance &Compiler;
  Options Opts;
  std::shared_ptr<Diagnoser> Diagnose;
  ASTConsumer *Writer;
};
} // namespace

bool HoldingConsumer::seesSign() {
  ASTContext &Context = Compiler.getASTContext();
  IdentifierTable &Identifiers = Context.Idents;
  auto GivesPolicy = [](const NameOption &O) {
    return O.Kind != NameOption::Skip;
  };
  if (Opts.ForPass.Recycle || llvm::any_of(Opts.Names, GivesPolicy) ||
      Identifiers.find(PolicyName) != Identifiers.end())
    return true;
  if (Requests && any_of(Requests->enumerators(),
                         [](const Decl *D) { return D->isReferenced(); }))
    return true;

  IdentifierInfoLookup *External = Identifiers.getExternalIdentifierLookup();
  if (!External)
    return false;
  // A precompiled header can be searched for the signs; a module cannot.
  if (Compiler.getPreprocessorOpts().ImplicitPCHInclude.empty() ||
      Context.getLangOpts().Modules || Context.getCurrentNamedModule())
    return true;
  return !std::exchange(SearchedPrecompiled, true) &&
         (External->get(PolicyName) || External->get("must_elide_request"));
}

void HoldingConsumer::observe(TagDecl &Tag) {
  if (Now != Phase::Watching || !Tag.getIdentifier())
    return;
  if (isStorageClass(Tag))
    noteUseOfPlugin(Tag.getASTContext().Idents);
  if (isa<EnumDecl>(Tag) && Tag.getName() == "must_elide_request")
    Requests = cast<EnumDecl>(&Tag);
  // A promise type that is only declared may yet get a policy.
  if (!Requests || isa<ClassTemplateSpecializationDecl>(Tag))
    return;
  for (const NamedDecl *Found :
       Tag.lookup(&Tag.getASTContext().Idents.get("promise_type"))) {
    const auto *Alias = dyn_cast<TypedefNameDecl>(Found);
    const auto *Promise = Alias
                              ? Alias->getUnderlyingType()->getAsCXXRecordDecl()
                              : dyn_cast<CXXRecordDecl>(Found);
    if (Promise && !Promise->isImplicit() && !Promise->hasDefinition() &&
        !isa<ClassTemplateSpecializationDecl>(Promise))
      UndefinedPromises.push_back(Promise);
  }
}

/// Whether \p Group would be compiled now, with a promise type still undefined.
bool HoldingConsumer::comesTooEarly(DeclGroupRef Group) {
  llvm::erase_if(UndefinedPromises, [](const CXXRecordDecl *Promise) {
    return Promise->hasDefinition() &&
           !Promise->getDefinition()->isBeingDefined();
  });
  bool IsCompiled = false;
  if (!UndefinedPromises.empty())
    for (Decl *Root : Group)
      Reachability::forEachDefinition(*Root, [&](Decl &D) {
        IsCompiled |=
            isa<FunctionDecl>(D) && !cast<FunctionDecl>(D).isInlined();
      });
  return IsCompiled;
}

/// Notes \p Group, and returns whether it is to be held.
bool HoldingConsumer::holds(DeclGroupRef Group) {
  if (Now == Phase::Done)
    return false;
  Roots.insert(Roots.end(), Group.begin(), Group.end());
  if (Now == Phase::Watching && (seesSign() || comesTooEarly(Group) ||
                                 any_of(Group, llvm::IsaPred<ImportDecl>)))
    Now = Phase::Holding;
  if (Now == Phase::Watching)
    Released = Roots.size();
  return Now == Phase::Holding;
}

void HoldingConsumer::reachRoots(Reachability &Reachable, bool OnlyEmitted) {
  // Following references may load more declarations.
  for (size_t Added = 0; Added != Roots.size();) {
    std::vector<Decl *> More(Roots.begin() + static_cast<ptrdiff_t>(Added),
                             Roots.end());
    Added = Roots.size();
    if (OnlyEmitted)
      for (Decl *Root : std::exchange(More, {}))
        Reachability::forEachDefinition(*Root, [&](Decl &D) {
          if (D.getASTContext().DeclMustBeEmitted(&D))
            More.push_back(&D);
        });
    Reachable.addRoots(More);
  }
}

void HoldingConsumer::survey(Bodies &Code, Decisions &Decided,
                             const OptionNames &Names) {
  Reachability Emitted(Code);
  reachRoots(Emitted, /*OnlyEmitted=*/true);
  writeSurvey(surveyUnit(Compiler.getSema(), Code, Emitted, Decided, Opts,
                         Names, *Diagnose),
              Compiler.getCodeGenOpts());
}

void HoldingConsumer::surveyUnmarkedUnit(const OptionNames &Names) {
  Now = Phase::Holding;
  llvm::SaveAndRestore Scope(Evaluating, true);
  InstantiationLog Trials(Compiler.getSema());
  Bodies Code;
  Decisions None;
  survey(Code, None, Names);
}

void HoldingConsumer::markUnit(const OptionNames &Names) {
  assert(Now == Phase::Holding && Released <= Roots.size() &&
         "marks must be written before the held code is generated");
  Bodies Code;
  Reachability Reachable(Code);
  reachRoots(Reachable, /*OnlyEmitted=*/false);
  llvm::SaveAndRestore Scope(Evaluating, true);
  std::optional<InstantiationLog> Trials(std::in_place, Compiler.getSema());
  Decisions Decided =
      decideCalls(Compiler.getSema(), Code, Reachable, Opts, Names, *Diagnose);
  if (writesRecords(Compiler.getCodeGenOpts()))
    survey(Code, Decided, Names);
  Trials.reset();
  checkThreadLocalStorage(Code, Reachable);
  markCalls(Decided, Code, Reachable, ArrayRef(Roots).take_front(Released),
            *Diagnose);
}

/// Without the plugin the header's macros expand to nothing, so what they asked
/// would be lost in silence.
static void refuseInactiveHeader(ASTContext &Context) {
  for (const NamedDecl *Found : Context.getTranslationUnitDecl()->lookup(
           &Context.Idents.get("must_elide_inactive")))
    Context.getDiagnostics().Report(Found->getLocation(),
                                    diag::err_fe_backend_plugin)
        << "must_elide.hpp was precompiled or preprocessed without the "
           "must-elide plugin; pass -fplugin to that step too";
}

void HoldingConsumer::HandleTranslationUnit(ASTContext &Context) {
  assert(Now != Phase::Done && "a unit is marked only once");
  std::optional<ModuleWrittenEarly> Module;
  if (Writer)
    Module.emplace(*Writer, Compiler);
  refuseInactiveHeader(Context);
  if (!Context.getDiagnostics().hasUncompilableErrorOccurred()) {
    const TranslationUnitDecl &Unit = *Context.getTranslationUnitDecl();
    checkAllocator(Opts, Context, *Diagnose);
    OptionNames Names(Opts, Unit);
    if (holds({}))
      markUnit(Names);
    else if (writesRecords(Compiler.getCodeGenOpts()))
      surveyUnmarkedUnit(Names);
    const auto &Missed = Compiler.getCodeGenOpts().OptimizationRemarkMissed;
    reportUnmatchedNames(Names, Unit, *Diagnose,
                         Missed.patternMatches(PassName));
  }
  Now = Phase::Done;
  for (const std::function<void()> &Event : Held)
    Event();
  Held.clear();
  Next::HandleTranslationUnit(Context);
}

std::unique_ptr<ASTConsumer>
createConsumer(CompilerInstance &Compiler, Options Opts,
               std::shared_ptr<Diagnoser> Diagnose) {
  return std::make_unique<Installer>(Compiler, std::move(Opts),
                                     std::move(Diagnose),
                                     createModuleWriter(Compiler).release());
}

} // namespace must_elide
