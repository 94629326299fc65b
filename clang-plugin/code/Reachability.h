//===- Reachability.h - Finding all code that a unit may emit -------------===//
//
// Functions from a precompiled header or a module never pass through an AST
// consumer: code generation loads them when something refers to them. So the
// plugin follows the same references.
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
  void reach(const clang::Decl *D, clang::SourceLocation From);
  void reachDestructor(clang::QualType Type, clang::SourceLocation From);
  void reachClass(const clang::CXXRecordDecl &Class,
                  clang::SourceLocation From);
  void follow(const clang::Stmt &S, clang::SourceLocation From);
  void drain();

  Bodies &Code;
  llvm::MapVector<clang::Decl *, clang::SourceLocation> Reached;
  llvm::SmallPtrSet<const clang::CXXRecordDecl *, 32> Classes;
  size_t Followed = 0;
};

} // namespace must_elide

#endif // MUST_ELIDE_CLANG_PLUGIN_CODE_REACHABILITY_H
