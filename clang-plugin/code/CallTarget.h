//===- CallTarget.h - What a call expression calls ------------------------===//

#ifndef MUST_ELIDE_CLANG_PLUGIN_CODE_CALLTARGET_H
#define MUST_ELIDE_CLANG_PLUGIN_CODE_CALLTARGET_H

#include "clang/AST/DeclCXX.h"
#include "clang/AST/StmtCXX.h"

namespace must_elide {

struct CallTarget {
  explicit CallTarget(clang::CallExpr &Call);

  /// The function that the source names, or its overrider where that is known.
  clang::FunctionDecl *Function = nullptr;
  /// Its definition, if the call is direct and the definition is visible.
  clang::FunctionDecl *Definition = nullptr;
  /// The object of a call to a non-static member with no explicit object
  /// parameter: a glvalue, or a pointer.
  clang::Expr *Object = nullptr;
  /// The arguments that go to the parameters.
  llvm::ArrayRef<clang::Expr *> Arguments;
  const clang::FunctionProtoType *Type = nullptr;
  /// The class of such a member.
  clang::CXXRecordDecl *Class = nullptr;
  bool IsIndirect = false;

  llvm::ArrayRef<clang::Expr *> argumentsWithoutObject() const;

  /// Null unless the definition is a coroutine's.
  clang::CoroutineBodyStmt *coroutine() const;
  /// Whether the definition is visible, and is not a coroutine's.
  bool isPlain() const { return Definition && !coroutine(); }
  bool neverReturns() const;

private:
  void resolveVirtual(clang::CXXMethodDecl &Method);
};

/// How messages name \p D.
std::string displayName(const clang::Decl &D);

/// How messages name what \p Call calls.
std::string displayName(const clang::CallExpr &Call, const CallTarget &Target);

} // namespace must_elide

#endif // MUST_ELIDE_CLANG_PLUGIN_CODE_CALLTARGET_H
