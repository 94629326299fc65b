//===- Trial.cpp - Trying code that is no part of the program -------------===//

#include "clang-plugin/deciding/Trial.h"
#include "clang/Sema/TemplateInstCallback.h"

using namespace clang;

namespace must_elide {

Trial::Trial(Sema &S)
    : Diagnostics(S.getDiagnostics()), Errors(Diagnostics),
      WasSuppressed(Diagnostics.getSuppressAllDiagnostics()),
      Scope(S.TUScope, S.getCurScope()) {
  assert(!S.inTemplateInstantiation() &&
         "a trial's errors must not count against the program's templates");
  Diagnostics.setSuppressAllDiagnostics(true);
}

class InstantiationLog::Listener : public TemplateInstantiationCallback {
public:
  explicit Listener(InstantiationLog &Log) : Log(Log) {}

  void initialize(const Sema &) override {}
  void finalize(const Sema &) override {}
  void atTemplateEnd(const Sema &,
                     const Sema::CodeSynthesisContext &) override {}
  void atTemplateBegin(const Sema &,
                       const Sema::CodeSynthesisContext &Step) override {
    auto *Class = dyn_cast_if_present<CXXRecordDecl>(Step.Entity);
    if (Step.Kind == Sema::CodeSynthesisContext::TemplateInstantiation &&
        Class && !Class->isCompleteDefinition())
      Log.Classes.push_back(Class);
  }

private:
  InstantiationLog &Log;
};

InstantiationLog::InstantiationLog(Sema &S) : S(S) {
  S.TemplateInstCallbacks.push_back(std::make_unique<Listener>(*this));
}

InstantiationLog::~InstantiationLog() {
  S.TemplateInstCallbacks.pop_back();
  for (CXXRecordDecl *Class : Classes)
    Class->setCompleteDefinition(false);
}

MemberLookup::MemberLookup(Sema &S, DeclContext &In, StringRef Name,
                           SourceLocation Loc)
    : LookupResult(S, &S.Context.Idents.get(Name), Loc,
                   Sema::LookupOrdinaryName) {
  // What a module does not export still governs the calls that it does.
  setAllowHidden(true);
  S.LookupQualifiedName(*this, &In);
  suppressDiagnostics();
}

} // namespace must_elide
