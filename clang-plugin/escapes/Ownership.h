//===- Ownership.h - Which types can own a frame --------------------------===//

#ifndef MUST_ELIDE_CLANG_PLUGIN_ESCAPES_OWNERSHIP_H
#define MUST_ELIDE_CLANG_PLUGIN_ESCAPES_OWNERSHIP_H

#include "clang/AST/Type.h"
#include "llvm/ADT/SmallPtrSet.h"

namespace must_elide {

/// A std::coroutine_handle, or a pointer to a promise.
bool isBareHandle(clang::QualType Type);

/// Whether \p Type is a bare handle or has one as a part.
bool containsHandle(clang::QualType Type);

bool holdsPointer(clang::QualType Type);

/// Whether \p Type, like a pointer, an iterator or a span, leads to objects
/// that live elsewhere.
bool isView(clang::QualType Type);

/// The types that the object returned by a call is known to have been moved
/// into, its own included.
class Carriers {
public:
  void add(clang::QualType Type);

  /// Whether an object of \p Type can have a carrier as a part or an element.
  bool canOwn(clang::QualType Type) const;

  /// Whether \p Type can own a carrier or lead to one.
  bool canReach(clang::QualType Type) const;

private:
  llvm::SmallPtrSet<const clang::CXXRecordDecl *, 8> Classes;
};

} // namespace must_elide

#endif // MUST_ELIDE_CLANG_PLUGIN_ESCAPES_OWNERSHIP_H
