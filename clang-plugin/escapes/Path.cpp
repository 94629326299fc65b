//===- Path.cpp - The way from a value to a coroutine's handle ------------===//

#include "clang-plugin/escapes/Path.h"
#include "clang-plugin/code/Body.h"
#include "clang-plugin/escapes/StandardLibrary.h"
#include "clang/AST/ASTContext.h"

using namespace clang;

namespace must_elide {

static constexpr Distance ThroughPointer = {1, 1};
static constexpr Distance ThroughOwningPointer = {1, 0};

bool Path::goesThroughThread() const {
  return Rest &&
         (roleOf(Class) == ClassRole::Thread || Rest->goesThroughThread());
}

const CXXRecordDecl *classOf(QualType Type) {
  const CXXRecordDecl *Class = Type->getAsCXXRecordDecl();
  return Class ? Class->getDefinition() : nullptr;
}

QualType objectTypeOf(const Expr &E) {
  QualType Type = E.getType();
  return E.isPRValue() && Type->isPointerType() ? Type->getPointeeType() : Type;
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
    return Type->isVoidPointerType() ||
           isPromise(classOf(Type->getPointeeType()));
  return roleOf(Type->getAsCXXRecordDecl()) == ClassRole::Handle ||
         isPromise(classOf(Type));
}

static void addMemberTypes(const CXXRecordDecl &Class,
                           SmallVectorImpl<QualType> &Types) {
  for (const CXXBaseSpecifier &Base : Class.bases())
    Types.push_back(Base.getType());
  for (const FieldDecl *Field : Class.fields())
    Types.push_back(Field->getType());
}

bool holdsPointer(QualType Type) {
  SmallVector<QualType> Worklist = {Type};
  llvm::SmallPtrSet<const CXXRecordDecl *, 16> Seen;
  while (!Worklist.empty()) {
    QualType Next(Worklist.pop_back_val()->getBaseElementTypeUnsafe(), 0);
    Next = Next.getAtomicUnqualifiedType();
    if (Next->isPointerType() || Next->isReferenceType())
      return true;
    if (const auto *Class = classOf(Next); Class && Seen.insert(Class).second)
      addMemberTypes(*Class, Worklist);
  }
  return false;
}

/// From \p Class, which is the library's, to objects of its template arguments.
static Distance distanceToArguments(const CXXRecordDecl &Class, Goal Aim) {
  switch (roleOf(&Class)) {
  case ClassRole::InlineContainer:
    return {};
  case ClassRole::Container:
  case ClassRole::UniquePointer:
    // A pointer into the heap stays good when its owner is moved, so a proof
    // has to look at earlier owners, as it does for a shared pointer.
    return Aim == Goal::Proof ? ThroughOwningPointer : Distance();
  case ClassRole::CustomPointer:
  case ClassRole::SharedPointer:
  case ClassRole::Thread:
    return ThroughOwningPointer;
  case ClassRole::Unlisted:
    // It may be an owner, as the node that `extract` returns is.
    if (Aim == Goal::Proof && Class.hasDefinition() &&
        !Class.hasTrivialDestructor())
      return ThroughOwningPointer;
    return ThroughPointer;
  default:
    return ThroughPointer;
  }
}

/// Adds what lies directly inside \p Outer, a class of the library.
static void addLibraryParts(const Part &Outer, Goal Aim,
                            std::deque<Part> &Worklist) {
  const CXXRecordDecl &Class = *Outer.Type->getAsCXXRecordDecl();
  SmallVector<QualType> Members;
  if (roleOf(&Class) == ClassRole::Unlisted && Class.hasDefinition())
    addMemberTypes(*Class.getDefinition(), Members);
  for (QualType Member : Members)
    Worklist.push_back({Member, Outer.Away});
  for (QualType Argument : typeArgumentsOf(Class))
    Worklist.push_back(
        {Argument, Outer.Away + distanceToArguments(Class, Aim)});
}

ArrayRef<Part> Paths::partsOf(QualType Type) {
  auto [Known, IsNew] = Parts.try_emplace(Type.getCanonicalType().getTypePtr());
  SmallVector<Part, 2> &Found = Known->second;
  if (!IsNew)
    return Found;

  llvm::DenseMap<const clang::Type *, size_t> Positions;
  for (std::deque<Part> Worklist = {{Type, {}}}; !Worklist.empty();
       Worklist.pop_front()) {
    Part Next = Worklist.front();
    Next.Type =
        QualType(Next.Type.getCanonicalType()->getBaseElementTypeUnsafe(), 0);
    const CXXRecordDecl *Class = Next.Type->getAsCXXRecordDecl();
    bool IsHandle = isBareHandle(Next.Type);
    if (IsHandle || Class || Next.Type->isFunctionType() ||
        Next.Type->isMemberPointerType()) {
      auto [At, IsFirst] =
          Positions.try_emplace(Next.Type.getTypePtr(), Found.size());
      if (IsFirst)
        Found.push_back(Next);
      else if (Next.Away < Found[At->second].Away)
        Found[At->second] = Next;
      else
        continue;
    }
    if (QualType Pointee = Next.Type->getPointeeType(); !Pointee.isNull())
      Worklist.push_back({Pointee, Next.Away + ThroughPointer});
    else if (Class && !IsHandle && isInStandardLibrary(*Class))
      addLibraryParts(Next, Aim, Worklist);
  }
  return Found;
}

bool Paths::startsAt(QualType Type, const Path *P) {
  if (!P->Class)
    return P->isHandle() && isBareHandle(Type);
  const CXXRecordDecl *Class = classOf(Type);
  return Class &&
         (Class == P->Class || Class->isDerivedFrom(P->Class) ||
          (P->Class->isDerivedFrom(Class) && !isInStandardLibrary(*Class)));
}

const Part *Paths::find(QualType Type, const Path *P) {
  const Part *Nearest = nullptr;
  for (const Part &Candidate : partsOf(Type))
    if ((!Nearest || Candidate.Away < Nearest->Away) &&
        startsAt(Candidate.Type, P))
      Nearest = &Candidate;
  return Nearest;
}

bool Paths::reaches(QualType Type, const Path *P) { return find(Type, P); }

Distance Paths::distance(QualType Type, const Path *P) {
  if (const Part *Start = find(Type, P))
    return Start->Away + P->Length;
  // A cast has hidden the type.
  return Type->getPointeeType().isNull() ? P->Length
                                         : P->Length + ThroughPointer;
}

const Path *Paths::intern(const Path &P) {
  assert((!P.Rest || (P.How == P.Rest->How && P.Nesting == P.Rest->Nesting)) &&
         "the steps of a path disagree about its handle");
  assert((!P.Field || P.Rest) && "a member leads nowhere");
  return &Interned
              .try_emplace({P.Class, P.Field, P.Rest, P.How, P.Length.Pointers,
                            P.Length.Borrowed, P.Nesting},
                           P)
              .first->second;
}

const Path *Paths::handle(Hold How) {
  return intern({nullptr, nullptr, nullptr, How, {}});
}

const Path *Paths::hidden(QualType Type) {
  QualType Object = Type->isPointerType() ? Type->getPointeeType() : Type;
  return ownedBy(Type,
                 intern({classOf(Object), nullptr, nullptr, Hold::Hidden, {}}));
}

// There are finitely many paths, because none has a step twice or is longer
// than this. Where one would be, its far end is forgotten.
static constexpr unsigned MaxPathSteps = 12;

const Path *Paths::prepend(const CXXRecordDecl &Class, const FieldDecl *Field,
                           QualType Content, const Path *Rest) {
  Distance Length = distance(Content, Rest);
  unsigned Steps = 0;
  for (const Path *P = Rest; P->Rest; P = P->Rest)
    if (++Steps == MaxPathSteps || (P->Class == &Class && P->Field == Field))
      return intern({&Class,
                     nullptr,
                     nullptr,
                     Hold::Hidden,
                     {Length.Pointers > 0, !Length.owns()}});
  return intern({&Class, Field, Rest, Rest->How, Length, Rest->Nesting});
}

const Path *Paths::member(const FieldDecl &Field, const Path *Rest) {
  const auto &Class = cast<CXXRecordDecl>(*Field.getParent());
  if (isInStandardLibrary(Class))
    return Rest;
  return prepend(Class, &Field, Field.getType(), Rest);
}

const Path *Paths::boxed(const CXXRecordDecl &Box, QualType Content,
                         const Path *Rest) {
  return prepend(Box, nullptr, Content, Rest);
}

const Path *Paths::withHold(const Path *P, Hold How) {
  return intern({P->Class, P->Field, P->Rest ? withHold(P->Rest, How) : nullptr,
                 How, P->Length, P->Nesting});
}

const Path *Paths::withNesting(const Path *P, unsigned Nesting) {
  if (P->Nesting == Nesting)
    return P;
  return intern({P->Class, P->Field,
                 P->Rest ? withNesting(P->Rest, Nesting) : nullptr, P->How,
                 P->Length, Nesting});
}

const Path *Paths::ownedBy(QualType Type, const Path *P) {
  Distance Now = distance(Type, P);
  Path Owned = *P;
  Owned.Length = {std::max(P->Length.Pointers - Now.Pointers, -1),
                  std::max(P->Length.Borrowed - Now.Borrowed, -1)};
  return intern(Owned);
}

SmallVector<const Path *, 2> Paths::search(QualType Type, const Path *Tail) {
  struct Item {
    QualType Type;
    SmallVector<const FieldDecl *, 4> Fields;
  };
  // A class is entered by each member that leads to it, up to this many.
  constexpr unsigned MaxVisits = 8;
  llvm::SmallDenseMap<const CXXRecordDecl *, unsigned> Visits;
  SmallVector<const Path *, 2> Found;
  for (std::deque<Item> Worklist = {{Type, {}}}; !Worklist.empty();
       Worklist.pop_front()) {
    const Item &Next = Worklist.front();
    if (const Part *Start = find(Next.Type, Tail);
        Start && Start->Away.owns()) {
      Found.push_back(Tail);
      for (const FieldDecl *Field : reverse(Next.Fields))
        Found.back() = member(*Field, Found.back());
      continue;
    }
    for (const Part &Inner : partsOf(Next.Type)) {
      const CXXRecordDecl *Class = classOf(Inner.Type);
      if (!Class || !Inner.Away.owns() || isInStandardLibrary(*Class) ||
          ++Visits[Class] > MaxVisits)
        continue;
      for (const CXXBaseSpecifier &Base : Class->bases())
        Worklist.push_back({Base.getType(), Next.Fields});
      for (const FieldDecl *Field : Class->fields()) {
        Worklist.push_back({Field->getType(), Next.Fields});
        Worklist.back().Fields.push_back(Field);
      }
    }
  }
  return Found;
}

} // namespace must_elide
