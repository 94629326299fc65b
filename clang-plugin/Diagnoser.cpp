//===- Diagnoser.cpp - Speaking through Clang's diagnostics ---------------===//

#include "clang-plugin/Diagnoser.h"
#include "llvm-pass/marks/Reporter.h"
#include "clang/AST/Decl.h"
#include "clang/Basic/DiagnosticFrontend.h"
#include "clang/Basic/SourceManager.h"
#include "llvm/IR/DiagnosticHandler.h"
#include "llvm/IR/LLVMRemarkStreamer.h"
#include "llvm/IR/Module.h"
#include "llvm/Passes/PassBuilder.h"

using namespace clang;

namespace must_elide {

static constexpr llvm::StringLiteral PolicyTag = " [must-elide-policy]";

void Diagnoser::policyWarning(SourceLocation Loc, const Twine &Message) {
  if (Reported.insert(Loc).second)
    Engine.Report(Loc, Strict ? diag::err_fe_backend_plugin
                              : diag::warn_fe_backend_plugin)
        << (Message + PolicyTag).str();
}

void Diagnoser::policyError(SourceLocation Loc, const Twine &Message,
                            SourceLocation NoteAt, StringRef Note) {
  if (!Reported.insert(Loc).second)
    return;
  Engine.Report(Loc, diag::err_fe_backend_plugin)
      << (Message + PolicyTag).str();
  Engine.Report(NoteAt, diag::note_fe_backend_plugin) << Note;
}

// With no place of its own, it is shown even for a system header's name.
void Diagnoser::optionWarning(const Twine &Message, const NamedDecl *Named) {
  Engine.Report(Strict ? diag::err_fe_backend_plugin
                       : diag::warn_fe_backend_plugin)
      << (Message + PolicyTag).str();
  if (Named)
    Engine.Report(Named->getLocation(), diag::note_fe_backend_plugin)
        << "'" + Named->getNameAsString() + "' is declared here";
}

static constexpr llvm::StringLiteral UnmatchedPrefix = "the name in '";
static constexpr llvm::StringLiteral UnmatchedSuffix =
    "' matches nothing in this translation unit";

void Diagnoser::unmatchedName(const std::string &Option, bool Print) {
  Unmatched.push_back(Option);
  if (Print)
    Engine.Report(diag::remark_fe_backend_optimization_remark_missed)
        << AddFlagValue(PassName)
        << (UnmatchedPrefix + Option + UnmatchedSuffix).str();
}

static void recordUnmatched(llvm::Module &M, ArrayRef<std::string> Options) {
  llvm::Function *Any = anyDefinition(M);
  if (!Any || !recordsEnabled(M.getContext()))
    return;
  for (const std::string &Option : Options) {
    llvm::OptimizationRemarkMissed Remark(
        PassName, "UnmatchedName", llvm::DiagnosticLocation(), &Any->front());
    Remark << UnmatchedPrefix
           << llvm::OptimizationRemarkMissed::Argument("Option", Option)
           << UnmatchedSuffix;
    M.getContext().getLLVMRemarkStreamer()->emit(Remark);
  }
}

Location Diagnoser::locate(SourceLocation Loc) {
  const SourceManager &Sources = Engine.getSourceManager();
  PresumedLoc Presumed = Sources.getPresumedLoc(Sources.getFileLoc(Loc));
  if (Presumed.isInvalid())
    return {};
  Location Place{Presumed.getFilename(), Presumed.getLine(),
                 Presumed.getColumn()};
  Places.try_emplace(Place.str(), Loc);
  return Place;
}

/// Takes the pass's diagnostics, and leaves all others to Clang's handler.
class Diagnoser::Handler : public llvm::DiagnosticHandler {
public:
  Handler(std::shared_ptr<Diagnoser> Self,
          std::unique_ptr<DiagnosticHandler> Next)
      : Self(std::move(Self)), Next(std::move(Next)) {}

  bool handleDiagnostics(const llvm::DiagnosticInfo &Info) override {
    const auto *D = dyn_cast<Diagnostic>(&Info);
    SourceLocation Loc =
        D ? Self->Places.lookup(D->At.str()) : SourceLocation();
    if (Loc.isInvalid())
      return Next->handleDiagnostics(Info);
    unsigned ID = diag::note_fe_backend_plugin;
    if (D->getSeverity() == llvm::DS_Error)
      ID = diag::err_fe_backend_plugin;
    else if (D->getSeverity() == llvm::DS_Warning)
      ID = diag::warn_fe_backend_plugin;
    Self->Engine.Report(Loc, ID) << D->Message;
    return true;
  }

  bool isAnalysisRemarkEnabled(StringRef Pass) const override {
    return Next->isAnalysisRemarkEnabled(Pass);
  }
  bool isMissedOptRemarkEnabled(StringRef Pass) const override {
    return Next->isMissedOptRemarkEnabled(Pass);
  }
  bool isPassedOptRemarkEnabled(StringRef Pass) const override {
    return Next->isPassedOptRemarkEnabled(Pass);
  }
  bool isAnyRemarkEnabled() const override {
    return Next->isAnyRemarkEnabled();
  }

private:
  std::shared_ptr<Diagnoser> Self;
  std::unique_ptr<DiagnosticHandler> Next;
};

// Clang installs its handler just before it runs the passes, so the first of
// them is the earliest chance to wrap it.
void Diagnoser::listenToPass(std::shared_ptr<Diagnoser> Self,
                             llvm::PassBuilder &PB) {
  if (Self->Places.empty() && Self->Unmatched.empty())
    return;
  PB.getPassInstrumentationCallbacks()->registerBeforeNonSkippedPassCallback(
      [Self = std::move(Self)](StringRef, llvm::Any IR) mutable {
        const auto *M = llvm::any_cast<const llvm::Module *>(&IR);
        if (!Self || !M)
          return;
        recordUnmatched(const_cast<llvm::Module &>(**M), Self->Unmatched);
        llvm::LLVMContext &Context = (*M)->getContext();
        Context.setDiagnosticHandler(std::make_unique<Handler>(
            std::exchange(Self, nullptr), Context.getDiagnosticHandler()));
      });
}

} // namespace must_elide
