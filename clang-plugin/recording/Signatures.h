//===- Signatures.h - What an indirect call can reach ---------------------===//
//
// An indirect call and the functions that it can reach have one signature, in
// whichever units they are. For a virtual call that is the symbol of the
// function that it names, and every overrider has it. For a call through a
// pointer it is the function's type, and every function of that type whose
// address is taken has it.
//
//===----------------------------------------------------------------------===//

#ifndef MUST_ELIDE_CLANG_PLUGIN_RECORDING_SIGNATURES_H
#define MUST_ELIDE_CLANG_PLUGIN_RECORDING_SIGNATURES_H

#include "clang-plugin/code/Body.h"
#include "clang-plugin/code/CallTarget.h"
#include "llvm-pass/marks/Record.h"
#include "clang/AST/Mangle.h"
#include "llvm/ADT/StringSet.h"

namespace must_elide {

class Signatures {
public:
  explicit Signatures(clang::ASTContext &Context) : Mangler(Context) {}

  /// Code generation may number the lambdas in a local symbol differently, so
  /// that is good only among the records of one survey.
  std::string symbolOf(const clang::Decl &D) { return Mangler.getName(&D); }

  std::string signatureOf(const CallTarget &Indirect);

  /// Adds a record for \p B if it is virtual, and for each function whose
  /// address it takes. Leaves out those whose result \p IsWanted refuses.
  void findTargets(const Body &B,
                   llvm::function_ref<bool(clang::QualType)> IsWanted,
                   std::vector<Record> &Into);

  /// Whether findTargets has found \p Function.
  bool isTarget(const clang::FunctionDecl &Function) const {
    return Targets.contains(Function.getCanonicalDecl());
  }

private:
  void add(const std::string &Signature, const clang::FunctionDecl &Target,
           std::vector<Record> &Into);

  clang::ASTNameGenerator Mangler;
  llvm::SmallPtrSet<const clang::FunctionDecl *, 8> Targets;
  llvm::StringSet<> Recorded;
};

} // namespace must_elide

#endif // MUST_ELIDE_CLANG_PLUGIN_RECORDING_SIGNATURES_H
