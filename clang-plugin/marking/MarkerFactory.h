//===- MarkerFactory.h - The nodes that make Clang emit marks -------------===//
//
// Each function here wraps code, and leaves that code as it is:
//
//   f(x)      becomes  f(x), then after("mark"), with the value of f(x)
//   { ... }   becomes  { Scope s = enter(); { ... } }
//
// A Scope is created first, so Clang destroys it last, on every way out.
//
// Every marker is constexpr and has an empty body, which the constant evaluator
// runs. Code generation is never handed those definitions, so it emits calls to
// symbols that nothing defines.
//
//===----------------------------------------------------------------------===//

#ifndef MUST_ELIDE_CLANG_PLUGIN_MARKING_MARKERFACTORY_H
#define MUST_ELIDE_CLANG_PLUGIN_MARKING_MARKERFACTORY_H

#include "llvm-pass/marks/Mark.h"
#include "clang/AST/DeclCXX.h"

namespace must_elide {

class MarkerFactory {
public:
  explicit MarkerFactory(clang::ASTContext &Context);

  clang::Expr *markCall(clang::Expr &Call, const Mark &Info);
  /// \p Address is that of the storage which marks know by \p Name.
  clang::Expr *markStorage(clang::Expr &Address, llvm::StringRef Name);
  /// Nothing may follow a guaranteed tail call, so its mark comes first.
  clang::Stmt *markTailCall(clang::Stmt &Return, const Mark &Info);
  /// \p Value is that of a full-expression.
  clang::Expr *markExpression(clang::Expr &Value);
  /// \p Owner is the declaration that the block is in.
  clang::Stmt *markBlock(clang::Stmt &Block, clang::Decl &Owner);
  /// Makes a coroutine allocate unless its caller says otherwise.
  clang::Stmt *markKeepHeap(clang::Stmt &CoroutineBody);
  /// Claims that each direct call to a coroutine has a mark.
  clang::Stmt *markAllMarked(clang::Stmt &CoroutineBody, const Mark &Info);
  clang::Stmt *markPublished(clang::Stmt &FunctionBody, const Mark &Info);

private:
  clang::CXXRecordDecl &createScopeClass();
  clang::FunctionDecl &define(llvm::StringRef Symbol, clang::QualType Result,
                              llvm::ArrayRef<clang::QualType> Params);
  clang::Expr *call(clang::FunctionDecl &Function,
                    llvm::ArrayRef<clang::Expr *> Args,
                    clang::SourceLocation Loc);
  clang::Expr *literal(llvm::StringRef Text);
  clang::Expr *callWithText(llvm::StringRef Symbol, const Mark &Info,
                            clang::SourceLocation Loc);
  clang::Expr *enter(llvm::StringRef Symbol, clang::SourceLocation Loc);
  clang::Stmt *prepend(clang::Stmt *First, clang::Stmt &Statement);

  clang::ASTContext &Context;
  /// An empty class whose destructor is the leave marker.
  clang::CXXRecordDecl &ScopeClass;
  llvm::StringMap<clang::FunctionDecl *> Defined;
};

} // namespace must_elide

#endif // MUST_ELIDE_CLANG_PLUGIN_MARKING_MARKERFACTORY_H
