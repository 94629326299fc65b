//===- Ownership.cpp - Which types can own a frame ------------------------===//

#include "clang-plugin/escapes/Ownership.h"
#include "clang/AST/ASTContext.h"
#include "clang/AST/DeclTemplate.h"

using namespace clang;

namespace must_elide {

static const CXXRecordDecl *classOf(QualType Type) {
  const CXXRecordDecl *Class =
      Type->getBaseElementTypeUnsafe()->getAsCXXRecordDecl();
  return Class ? Class->getDefinition() : nullptr;
}

static bool isStd(const CXXRecordDecl *Class, StringRef Name) {
  return Class && Class->getIdentifier() && Class->getName() == Name &&
         Class->isInStdNamespace();
}

static void addTypeArguments(ArrayRef<TemplateArgument> Arguments,
                             SmallVectorImpl<QualType> &Types) {
  for (const TemplateArgument &Argument : Arguments) {
    if (Argument.getKind() == TemplateArgument::Type)
      Types.push_back(Argument.getAsType());
    else if (Argument.getKind() == TemplateArgument::Pack)
      addTypeArguments(Argument.pack_elements(), Types);
  }
}

namespace {
enum class Depth : uint8_t {
  /// Bases and members.
  Parts,
  /// Also the elements of a container: the arguments of a class template whose
  /// destructor does something.
  Elements,
  /// Also all template arguments, and what pointers point to.
  Pointees,
};
} // namespace

/// Whether \p Root, or a type found in it, satisfies \p Test.
static bool anyWithin(QualType Root, Depth Reach,
                      llvm::function_ref<bool(QualType)> Test) {
  SmallVector<QualType> Worklist = {Root};
  llvm::SmallPtrSet<const CXXRecordDecl *, 16> Seen;
  while (!Worklist.empty()) {
    QualType Type = Worklist.pop_back_val();
    if (Test(Type))
      return true;
    if (Type->isPointerType() || Type->isReferenceType()) {
      if (Reach == Depth::Pointees)
        Worklist.push_back(Type->getPointeeType());
      continue;
    }
    if (const ArrayType *Array = Type->getAsArrayTypeUnsafe()) {
      Worklist.push_back(Array->getElementType());
      continue;
    }
    if (const auto *Atomic = Type->getAs<AtomicType>())
      Worklist.push_back(Atomic->getValueType());
    const CXXRecordDecl *Class = classOf(Type);
    if (!Class || !Seen.insert(Class).second)
      continue;
    for (const CXXBaseSpecifier &Base : Class->bases())
      Worklist.push_back(Base.getType());
    for (const FieldDecl *Field : Class->fields())
      Worklist.push_back(Field->getType());
    const auto *Specialization =
        dyn_cast<ClassTemplateSpecializationDecl>(Class);
    if (Specialization && !isStd(Class, "coroutine_handle") &&
        (Reach == Depth::Pointees ||
         (Reach == Depth::Elements && !Class->hasTrivialDestructor())))
      addTypeArguments(Specialization->getTemplateArgs().asArray(), Worklist);
  }
  return false;
}

static bool isPromise(const CXXRecordDecl *Class) {
  if (!Class)
    return false;
  DeclarationName Hook = &Class->getASTContext().Idents.get("final_suspend");
  return !Class->lookup(Hook).empty() ||
         any_of(Class->bases(), [](const CXXBaseSpecifier &Base) {
           return isPromise(classOf(Base.getType()));
         });
}

bool isBareHandle(QualType Type) {
  if (Type->isPointerType())
    return isPromise(classOf(Type->getPointeeType()));
  return isStd(classOf(Type), "coroutine_handle");
}

bool containsHandle(QualType Type) {
  return anyWithin(Type, Depth::Parts, isBareHandle);
}

bool holdsPointer(QualType Type) {
  return anyWithin(Type, Depth::Parts, [](QualType Part) {
    return Part->isPointerType() || Part->isReferenceType();
  });
}

bool isView(QualType Type) {
  const CXXRecordDecl *Class = classOf(Type);
  if (!Class)
    return Type->isPointerType();
  return isStd(Class, "shared_ptr") ||
         (Class->hasTrivialDestructor() && holdsPointer(Type));
}

void Carriers::add(QualType Type) {
  // Handles are everywhere, and most own nothing.
  if (const CXXRecordDecl *Class = classOf(Type); Class && !isBareHandle(Type))
    Classes.insert(Class);
}

bool Carriers::canOwn(QualType Type) const {
  return anyWithin(Type, Depth::Elements, [&](QualType Part) {
    return Classes.contains(classOf(Part));
  });
}

bool Carriers::canReach(QualType Type) const {
  return anyWithin(Type, Depth::Pointees, [&](QualType Part) {
    return Classes.contains(classOf(Part));
  });
}

} // namespace must_elide
