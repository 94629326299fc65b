//===- Reachability.h - Finding all code that a unit may emit -------------===//
//
// Many functions never pass through an AST consumer: lambdas, members of local
// classes, and most of a precompiled header or a module. Code generation emits
// them when it needs their address, so the plugin follows every way in which it
// can come by one:
//
//  - an expression names the function;
//  - a constant holds its address. Following the code that computes a constant
//    finds that, but a template argument comes as a value with no code;
//  - a class implies it, as with a destructor, a virtual function, or the call
//    operator behind a closure's conversion to a pointer;
//  - another function implies it, as with the versions of a multiversioned one.
//
// To find too much only costs time. A call in a function that is missed has no
// mark, and llvm-pass/marks/UnmarkedCalls.h reports it.
//
//===----------------------------------------------------------------------===//

#ifndef MUST_ELIDE_CLANG_PLUGIN_CODE_REACHABILITY_H
#define MUST_ELIDE_CLANG_PLUGIN_CODE_REACHABILITY_H

#include "clang-plugin/code/Body.h"
#include "llvm/ADT/MapVector.h"

namespace must_elide {

class Reachability {
public:
  explicit Reachability(Bodies &Code) : Code(Code) {}

  /// Adds the code in \p Roots, and all that it refers to.
  void addRoots(llvm::ArrayRef<clang::Decl *> Roots);

  /// Each function or variable reached, with the place in the user's code that
  /// first led to it.
  const llvm::MapVector<clang::Decl *, clang::SourceLocation> &reached() const {
    return Reached;
  }

  /// Calls \p Visit with each function or variable that \p Root defines.
  static void forEachDefinition(clang::Decl &Root,
                                llvm::function_ref<void(clang::Decl &)> Visit);

private:
  void add(const clang::Decl *Definition, clang::SourceLocation From);
  void reach(const clang::Decl *D, clang::SourceLocation From);
  void reachFunction(const clang::FunctionDecl &Function,
                     clang::SourceLocation From);
  void reachVariable(const clang::VarDecl &Var, clang::SourceLocation From);
  void reachValue(const clang::APValue &Value, clang::SourceLocation From);
  void reachDestructor(clang::QualType Type, clang::SourceLocation From);
  void reachClass(const clang::CXXRecordDecl &Class,
                  clang::SourceLocation From);
  void follow(const clang::Stmt &S, clang::SourceLocation From);
  void followImplied(const clang::Expr &E, clang::SourceLocation From);
  void drain();

  Bodies &Code;
  llvm::MapVector<clang::Decl *, clang::SourceLocation> Reached;
  /// The classes and the template parameter objects that have been searched.
  llvm::SmallPtrSet<const clang::Decl *, 32> Searched;
  size_t Followed = 0;
};

} // namespace must_elide

#endif // MUST_ELIDE_CLANG_PLUGIN_CODE_REACHABILITY_H
