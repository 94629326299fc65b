//===- Marker.h - Writing marks into the syntax tree ----------------------===//
//
// A call is marked by routing its callee, or the object of a member call,
// through a marker function, which ties the mark to the call in the IR:
//
//   f(x)    becomes  ((F *)marker(&f, "mark"))(x)
//   o.f(x)  becomes  (*(O *)marker(&o, "mark")).f(x)
//
// A scope is marked by an object that is created first in it, so that Clang
// destroys it last, on every way out. No mark names a local of a function, as
// one node can stand in many.
//
//===----------------------------------------------------------------------===//

#ifndef MUST_ELIDE_CLANG_PLUGIN_MARKER_H
#define MUST_ELIDE_CLANG_PLUGIN_MARKER_H

#include "clang-plugin/Body.h"
#include "clang-plugin/Callee.h"
#include "llvm-pass/Marks.h"

namespace must_elide {

class Marker {
public:
  explicit Marker(clang::ASTContext &Context) : Context(Context) {}

  static bool canMark(const Node &Call, const Callee &Target);

  /// Marks the call in place or, if its kind of node does not allow that,
  /// returns a marked call to take its place.
  clang::Expr *markCall(clang::CallExpr &Call, const Mark &Info);

  /// Removes the mark that a module's own compilation left on \p Call.
  static void unmark(clang::CallExpr &Call);

  /// Marks the nearest block around \p Call that can be marked.
  void markBlock(Body &In, const Node &Call);
  void markFullExpression(clang::ExprWithCleanups &Full);

  /// Marks \p Coroutine as one that allocates unless its caller says otherwise.
  void markKeep(Body &Coroutine, const Mark &Info);

private:
  clang::FunctionDecl &declare(llvm::StringRef Symbol, clang::QualType Result,
                               llvm::ArrayRef<clang::QualType> Params);
  clang::CXXRecordDecl &scopeClass();
  clang::Expr *call(clang::FunctionDecl &Function,
                    llvm::ArrayRef<clang::Expr *> Args, clang::SourceRange At);
  clang::Expr *convert(clang::Expr *Pointer, clang::QualType To);
  clang::Expr *text(const Mark &Info, clang::SourceLocation Loc);
  clang::Expr *route(clang::Expr *Pointer, const Mark &Info);
  clang::Expr *routeObject(clang::Expr *Object, const Mark &Info);
  clang::Expr *enter(llvm::StringRef Symbol, clang::SourceLocation Loc);
  clang::Expr *markDevirtualized(clang::CallExpr &Call, const Callee &Target,
                                 const Mark &Info);
  void prepend(clang::Stmt *First, clang::Stmt *&Statement);

  clang::ASTContext &Context;
  llvm::StringMap<clang::FunctionDecl *> Declared;
  clang::CXXRecordDecl *ScopeClass = nullptr;
  llvm::SmallPtrSet<clang::Stmt **, 16> MarkedBlocks;
  llvm::SmallPtrSet<clang::Expr *, 16> MarkedExpressions;
};

} // namespace must_elide

#endif // MUST_ELIDE_CLANG_PLUGIN_MARKER_H
