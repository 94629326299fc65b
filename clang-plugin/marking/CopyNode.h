//===- CopyNode.h - Copying a node with one child changed -----------------===//

#ifndef MUST_ELIDE_CLANG_PLUGIN_MARKING_COPYNODE_H
#define MUST_ELIDE_CLANG_PLUGIN_MARKING_COPYNODE_H

#include "clang/AST/Stmt.h"

namespace must_elide {

/// A node that means the same as \p Parent, and has \p New where that has
/// \p Old. Null for a kind of node that others know by its address, such as a
/// label, or that Clang makes anew for each use.
clang::Stmt *copyNode(clang::ASTContext &Context, clang::Stmt &Parent,
                      clang::Stmt &Old, clang::Stmt &New);

} // namespace must_elide

#endif // MUST_ELIDE_CLANG_PLUGIN_MARKING_COPYNODE_H
