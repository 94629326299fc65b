//===- PromiseLookup.h - Finding the promise type of a callee -------------===//

#ifndef MUST_ELIDE_CLANG_PLUGIN_DECIDING_PROMISELOOKUP_H
#define MUST_ELIDE_CLANG_PLUGIN_DECIDING_PROMISELOOKUP_H

#include "clang-plugin/code/CallTarget.h"
#include <optional>

namespace clang {
class Sema;
} // namespace clang

namespace must_elide {

class PromiseLookup {
public:
  explicit PromiseLookup(clang::Sema &S) : S(S) {}

  /// The promise type that \p Target has, or would have were it a coroutine.
  /// It is instantiated only if its template may declare a policy.
  clang::CXXRecordDecl *promiseOf(const CallTarget &Target,
                                  clang::SourceLocation Loc);

private:
  bool mayHavePromise(clang::QualType Result);

  clang::Sema &S;
  std::optional<bool> TraitsAreSpecialized;
  llvm::DenseMap<std::pair<const void *, const void *>, clang::CXXRecordDecl *>
      Promises;
};

/// Whether \p Class has a member called \p Name, or may once it is
/// instantiated.
bool mayDeclare(const clang::CXXRecordDecl &Class, clang::DeclarationName Name);

/// The promise type of a coroutine.
clang::CXXRecordDecl &promiseOf(const clang::CoroutineBodyStmt &Coroutine);

} // namespace must_elide

#endif // MUST_ELIDE_CLANG_PLUGIN_DECIDING_PROMISELOOKUP_H
