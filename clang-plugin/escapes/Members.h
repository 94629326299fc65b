//===- Members.h - The members that the library may call ------------------===//
//
// Each list has the members of one of the user's classes, and of its bases,
// that have a body or are used. A template stands for its specialisations.
//
//===----------------------------------------------------------------------===//

#ifndef MUST_ELIDE_CLANG_PLUGIN_ESCAPES_MEMBERS_H
#define MUST_ELIDE_CLANG_PLUGIN_ESCAPES_MEMBERS_H

#include "clang/AST/DeclCXX.h"

namespace must_elide {

using FunctionList = llvm::SmallVector<const clang::FunctionDecl *>;

FunctionList membersNamed(const clang::CXXRecordDecl &Class,
                          llvm::StringRef Name);
FunctionList operatorsOf(const clang::CXXRecordDecl &Class,
                         clang::OverloadedOperatorKind Operator);
inline FunctionList callOperatorsOf(const clang::CXXRecordDecl &Class) {
  return operatorsOf(Class, clang::OO_Call);
}

/// What the library calls for a \p Class that it is given, with no callback in
/// sight: conversions, `swap`, operators to compare and print, and what an
/// iterator or a range has. Those that are no members are included.
FunctionList hooksOf(const clang::CXXRecordDecl &Class);

FunctionList constructorsOf(const clang::CXXRecordDecl &Class);
/// Those that make a \p Class from something else.
FunctionList buildersOf(const clang::CXXRecordDecl &Class);

} // namespace must_elide

#endif // MUST_ELIDE_CLANG_PLUGIN_ESCAPES_MEMBERS_H
