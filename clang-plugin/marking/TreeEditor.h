//===- TreeEditor.h - Changing one use of a node --------------------------===//
//
// The instantiations of a template share the nodes that do not depend on its
// arguments, and all uses of a default argument or a default member initialiser
// share its nodes. The editor writes only to a node that has a single use. From
// there down to the change, it makes copies.
//
//===----------------------------------------------------------------------===//

#ifndef MUST_ELIDE_CLANG_PLUGIN_MARKING_TREEEDITOR_H
#define MUST_ELIDE_CLANG_PLUGIN_MARKING_TREEEDITOR_H

#include "clang-plugin/code/Reachability.h"
#include "llvm/ADT/DenseSet.h"

namespace must_elide {

class TreeEditor {
public:
  TreeEditor(clang::ASTContext &Context, Bodies &Code,
             const Reachability &Reachable);

  /// What stands for \p N, after the changes in it so far.
  clang::Stmt *current(const Node &N) const;

  /// Puts \p New in the place of \p N, in \p In alone. Changes inside \p N must
  /// come first. Returns false, and changes nothing, if that cannot be done.
  bool replace(Body &In, const Node &N, clang::Stmt &New);

private:
  bool store(Body &In, const Node &N, clang::Stmt &New);
  bool storeInOwner(Body &In, const Node &N, clang::Stmt &New);

  clang::ASTContext &Context;
  llvm::DenseSet<const clang::Stmt *> Shared;
  llvm::DenseMap<const Node *, clang::Stmt *> Replaced;
};

} // namespace must_elide

#endif // MUST_ELIDE_CLANG_PLUGIN_MARKING_TREEEDITOR_H
