//===- Path.h - The way from a value to a coroutine's handle --------------===//
//
// A path lists the members of the user's classes, and the boxes such as
// std::function, that lead to a handle. It leaves out what lies between them:
// pointers, arrays, and the library's containers and views. The type of an
// expression tells those. So `task`, `task *`, `vector<task>` and its iterator
// all have the path `task::handle`, at different distances.
//
//===----------------------------------------------------------------------===//

#ifndef MUST_ELIDE_CLANG_PLUGIN_ESCAPES_PATH_H
#define MUST_ELIDE_CLANG_PLUGIN_ESCAPES_PATH_H

#include "clang/AST/DeclCXX.h"
#include <map>
#include <optional>

namespace must_elide {

/// What the analysis sets out to do. EscapeAnalysis.h compares the two.
enum class Goal : uint8_t { Search, Proof };

/// What a handle means for the life of its coroutine.
enum class Hold : uint8_t {
  /// A destructor on the path destroys the coroutine. Copies own nothing.
  Kept,
  /// It was taken out of such an owner, so each copy may be the new one.
  Taken,
  /// It is in a returned object that never destroys the coroutine.
  Unowned,
  /// It is a copy from such an object.
  Copied,
  /// No handle was found. The returned object stands in for it.
  Hidden,
};

struct Distance {
  /// The pointers on the way, shared ones included.
  int Pointers = 0;
  /// Those of them that do not own what they point to.
  int Borrowed = 0;

  bool owns() const { return Borrowed <= 0; }
  bool operator<(Distance Other) const {
    return std::tie(Borrowed, Pointers) <
           std::tie(Other.Borrowed, Other.Pointers);
  }
  Distance operator+(Distance Other) const {
    return {Pointers + Other.Pointers, Borrowed + Other.Borrowed};
  }
};

struct Path {
  /// The class that it starts at. Null for a bare handle.
  const clang::CXXRecordDecl *Class;
  /// The member that it goes through. Null for a box, and at the end.
  const clang::FieldDecl *Field;
  const Path *Rest;
  Hold How;
  /// From Class to the handle.
  Distance Length;
  /// How many coroutines, each in the frame of the next, own the traced one
  /// through a pointer. An ownership cycle makes this grow without end.
  unsigned Nesting = 0;

  bool isHandle() const { return !Class && How != Hold::Hidden; }
  /// Whether a destructor looks after the coroutine, as far as is known.
  bool isKept() const { return How == Hold::Kept || How == Hold::Hidden; }
  /// Whether the handle is still in the object that was made to hold it.
  bool isInPlace() const { return How == Hold::Kept || How == Hold::Unowned; }
  bool goesThroughThread() const;
  bool goesThroughBox() const {
    return Rest && (!Field || Rest->goesThroughBox());
  }
};

/// A class, a handle, a function or a pointer to a member that a type has in it
/// or leads to.
struct Part {
  clang::QualType Type;
  Distance Away;
};

/// The definition of the class \p Type, if it is one.
const clang::CXXRecordDecl *classOf(clang::QualType Type);

/// The type of \p E, or of what it points to if it is the value of a pointer.
clang::QualType objectTypeOf(const clang::Expr &E);

/// A std::coroutine_handle, a promise or a pointer to one, or a `void *`.
bool isBareHandle(clang::QualType Type);

/// Whether \p Type has a pointer or a reference anywhere in it.
bool holdsPointer(clang::QualType Type);

/// Makes paths, each of them once, and relates them to types.
class Paths {
public:
  explicit Paths(Goal Aim) : Aim(Aim) {}

  const Path *handle(Hold How);
  const Path *hidden(clang::QualType Type);
  const Path *member(const clang::FieldDecl &Field, const Path *Rest);
  const Path *boxed(const clang::CXXRecordDecl &Box, clang::QualType Content,
                    const Path *Rest);
  const Path *withHold(const Path *P, Hold How);
  const Path *withNesting(const Path *P, unsigned Nesting);
  /// The same path, where a \p Type owns what it leads to, pointers or not.
  const Path *ownedBy(clang::QualType Type, const Path *P);

  /// What is found in \p Type without looking into the user's classes.
  llvm::ArrayRef<Part> partsOf(clang::QualType Type);

  /// Whether \p P can start at an object of \p Type.
  static bool startsAt(clang::QualType Type, const Path *P);
  /// Whether it can start at a part of \p Type.
  bool reaches(clang::QualType Type, const Path *P);
  /// From a \p Type to the handle.
  Distance distance(clang::QualType Type, const Path *P);

  /// The paths by which a \p Type can own what \p Tail starts at.
  llvm::SmallVector<const Path *, 2> search(clang::QualType Type,
                                            const Path *Tail);

private:
  const Path *intern(const Path &P);
  const Path *prepend(const clang::CXXRecordDecl &Class,
                      const clang::FieldDecl *Field, clang::QualType Content,
                      const Path *Rest);
  const Part *find(clang::QualType Type, const Path *P);

  Goal Aim;
  std::map<std::tuple<const void *, const void *, const void *, Hold, int, int,
                      unsigned>,
           Path>
      Interned;
  std::map<const clang::Type *, llvm::SmallVector<Part, 2>> Parts;
};

} // namespace must_elide

#endif // MUST_ELIDE_CLANG_PLUGIN_ESCAPES_PATH_H
