//===- StandardLibrary.h - What is assumed of the standard library --------===//
//
// The analysis does not read the library's code. It relies on this: a library
// function puts an object only where the types of its arguments and of its
// result have room for it, and calls only what it is given. The table in
// StandardLibrary.cpp has all that is assumed beyond that. A proof relies on
// this only for the functions in the table.
//
//===----------------------------------------------------------------------===//

#ifndef MUST_ELIDE_CLANG_PLUGIN_ESCAPES_STANDARDLIBRARY_H
#define MUST_ELIDE_CLANG_PLUGIN_ESCAPES_STANDARDLIBRARY_H

#include "clang/AST/DeclCXX.h"

namespace must_elide {

/// What a class of the library does with other objects.
enum class ClassRole : uint8_t {
  /// It has what its members have, and may point to its template arguments.
  Unlisted,
  Handle,
  /// A coroutine returns it, and its destructor destroys that.
  CoroutineOwner,
  /// It owns objects of its template arguments, which stay where they are when
  /// it is moved.
  Container,
  /// It has such objects inside itself.
  InlineContainer,
  /// It owns what a pointer that it was given points to.
  UniquePointer,
  /// The same with a deleter of the user's, so others may own it as well.
  CustomPointer,
  /// It owns that together with its copies.
  SharedPointer,
  /// It owns an object of any type, as a `shared_ptr<void>` also does.
  Box,
  /// It is a box whose content runs on by itself.
  Thread,
  /// A base through which an object finds the shared_ptr that owns it.
  SelfSharing,
  /// It points to its template arguments, and gives them to no one.
  Guard,
};

/// What a function of the library does with its arguments.
enum class CallRole : uint8_t {
  Unlisted,
  /// It changes no pointer or handle, and its result may lead into an operand.
  Access,
  /// It moves nothing from one argument to another.
  InPlace,
  /// Its object takes the arguments, or something built from them.
  Insert,
  /// Its result takes them likewise.
  Make,
  /// It builds an object in the raw storage that is its first argument.
  ConstructAt,
  /// Its last range takes the elements of the others.
  Transfer,
  Swap,
  /// Its first operand takes the second, and gives its old value up.
  Exchange,
  /// Its object gives up what it owns, as the result.
  Release,
  /// It calls the content of a box.
  CallBox,
  /// It is the promise of a std::generator, and takes what is yielded.
  Yield,
  Detach,
  Destroy,
  /// It resumes a coroutine, or blocks until another thread has done something.
  Wait,
  /// It waits if a loop's condition calls it.
  Poll,
};

/// Whether \p D is a part of the library, and not a user's addition to `std`.
bool isInStandardLibrary(const clang::Decl &D);

/// Whether a system header declares \p Function as `extern "C"`.
bool isInCLibrary(const clang::FunctionDecl &Function);

ClassRole roleOf(const clang::CXXRecordDecl *Class);

inline bool isContainer(ClassRole Role) {
  return Role == ClassRole::Container || Role == ClassRole::InlineContainer;
}

bool isSharedPointer(clang::QualType Type);

/// The types among the template arguments of \p Class, and of the classes that
/// it is a member of.
llvm::SmallVector<clang::QualType>
typeArgumentsOf(const clang::CXXRecordDecl &Class);

/// \p Object is the object of the call, which names an algorithm of
/// std::ranges.
CallRole roleOf(const clang::FunctionDecl &Function, const clang::Expr *Object);

} // namespace must_elide

#endif // MUST_ELIDE_CLANG_PLUGIN_ESCAPES_STANDARDLIBRARY_H
