//===- PolicyEvaluator.h - Evaluating promise_type::must_elide ------------===//

#ifndef MUST_ELIDE_CLANG_PLUGIN_DECIDING_POLICYEVALUATOR_H
#define MUST_ELIDE_CLANG_PLUGIN_DECIDING_POLICYEVALUATOR_H

#include "clang-plugin/Diagnoser.h"
#include "clang-plugin/code/CallTarget.h"
#include <optional>

namespace clang {
class Sema;
} // namespace clang

namespace must_elide {

struct PolicyAnswer {
  Policy Decision = Policy::May;
  Rule DecidedBy = Rule::Promise;
  /// The function that gave the answer.
  clang::SourceLocation Loc;
};

/// Works at the end of the translation unit, when all is declared, and so
/// cannot change what a later declaration means.
class PolicyEvaluator {
public:
  PolicyEvaluator(clang::Sema &S, Diagnoser &Diagnose)
      : S(S), Diagnose(Diagnose) {}

  /// Whether \p Promise declares a policy. Warns if none could be evaluated.
  bool hasPolicy(clang::CXXRecordDecl &Promise);

  /// Whether \p Promise has a policy that could be called with arguments.
  bool mayTakeArguments(clang::CXXRecordDecl &Promise);

  /// What the policy says of a call at \p Loc.
  PolicyAnswer decide(clang::CXXRecordDecl &Promise,
                      llvm::ArrayRef<clang::Expr *> Arguments,
                      clang::SourceLocation Loc);

  /// What `must_elide()` says. Reports nothing.
  Policy decideForAllCalls(clang::CXXRecordDecl &Promise);

private:
  struct Evaluation {
    std::optional<int64_t> Value;
    clang::SourceLocation Loc;
    /// Set if the policy returns something other than std::coro_elision.
    clang::QualType WrongType;
  };

  clang::Expr *standInFor(clang::Expr &Argument, clang::SourceLocation Loc);
  Evaluation evaluate(clang::CXXRecordDecl &Promise,
                      llvm::ArrayRef<clang::Expr *> Arguments,
                      clang::SourceLocation Loc);
  const Evaluation &evaluateWithoutArguments(clang::CXXRecordDecl &Promise);

  clang::Sema &S;
  Diagnoser &Diagnose;
  llvm::DenseMap<const clang::CXXRecordDecl *, bool> HasPolicy;
  llvm::DenseMap<const clang::CXXRecordDecl *, Evaluation> WithoutArguments;
};

} // namespace must_elide

#endif // MUST_ELIDE_CLANG_PLUGIN_DECIDING_POLICYEVALUATOR_H
