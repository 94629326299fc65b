//===- Trial.h - Trying code that is no part of the program ---------------===//
//
// To find and evaluate a policy the plugin builds expressions that the program
// does not contain. They may be ill-formed, and they may instantiate templates.
// None of that may show afterwards:
//
//  - Trials run when the whole unit is parsed, so no later code sees them.
//  - Their diagnostics are dropped (Trial).
//  - The functions and variables that they instantiate are not handed to code
//    generation (HoldingConsumer), and the program names none of them.
//  - The classes that they instantiate, well or badly, are incomplete again by
//    then (InstantiationLog). The program may well name those.
//
//===----------------------------------------------------------------------===//

#ifndef MUST_ELIDE_CLANG_PLUGIN_DECIDING_TRIAL_H
#define MUST_ELIDE_CLANG_PLUGIN_DECIDING_TRIAL_H

#include "clang/Sema/Lookup.h"
#include "clang/Sema/Sema.h"
#include "llvm/Support/SaveAndRestore.h"

namespace must_elide {

/// While it lives, errors are counted and not shown, even those in the body of
/// a template.
class Trial {
public:
  explicit Trial(clang::Sema &S);
  Trial(const Trial &) = delete;
  Trial &operator=(const Trial &) = delete;
  ~Trial() { Diagnostics.setSuppressAllDiagnostics(WasSuppressed); }

  bool failed() const { return Errors.hasUnrecoverableErrorOccurred(); }

private:
  clang::DiagnosticsEngine &Diagnostics;
  clang::DiagnosticErrorTrap Errors;
  bool WasSuppressed;
  /// Sema drops this at the end of the unit, but needs it to declare builtins.
  llvm::SaveAndRestore<clang::Scope *> Scope;
};

/// Notes each class that is instantiated while it lives, and makes it
/// incomplete again when it ends.
class InstantiationLog {
public:
  explicit InstantiationLog(clang::Sema &S);
  InstantiationLog(const InstantiationLog &) = delete;
  InstantiationLog &operator=(const InstantiationLog &) = delete;
  ~InstantiationLog();

private:
  class Listener;

  clang::Sema &S;
  llvm::SmallVector<clang::CXXRecordDecl *> Classes;
};

/// The members of a class or a namespace that have a name.
class MemberLookup : public clang::LookupResult {
public:
  MemberLookup(clang::Sema &S, clang::DeclContext &In, llvm::StringRef Name,
               clang::SourceLocation Loc = {});
};

} // namespace must_elide

#endif // MUST_ELIDE_CLANG_PLUGIN_DECIDING_TRIAL_H
