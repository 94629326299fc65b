//===- LibraryRules.cpp - Through a call to the standard library ----------===//

#include "clang-plugin/code/CallTarget.h"
#include "clang-plugin/escapes/Checks.h"
#include "clang-plugin/escapes/StandardLibrary.h"

using namespace clang;

namespace must_elide {

namespace {
/// One operand of a call to the library, which leads to the frame.
class LibraryCall {
public:
  LibraryCall(Trace &T, const Invocation &I, Node &Operand, Fact F)
      : T(T), I(I), Operand(Operand), Given(cast<Expr>(*Operand.S)),
        Type(I.typeOf(Given)), Role(roleOf(*I.Function, I.Object)), F(F),
        Owns(T.Ways.distance(Type, F.To).owns()) {}

  void follow();

private:
  bool followHandleInPlace();
  void followToResult(const Path *To);
  SmallVector<const Path *, 1> convertTo(QualType Target);
  void insertInto(const Expr &Target);
  SmallVector<const Expr *> otherPlaces() const;
  Fact elements() const;
  bool followByRole();
  bool isFirst() const { return I.operands().front() == &Given; }
  bool isGivenAway() const { return Owns && !Given.isLValue(); }

  Trace &T;
  const Invocation &I;
  Node &Operand;
  const Expr &Given;
  QualType Type;
  CallRole Role;
  Fact F;
  bool Owns;
};
} // namespace

/// Handles what can be done to the handle inside an owner. Returns whether that
/// is all.
bool LibraryCall::followHandleInPlace() {
  if (Role == CallRole::Swap || Role == CallRole::Release ||
      (Role == CallRole::Exchange && isFirst())) {
    followUnkept(T, Operand, {T.Ways.withHold(F.To, Hold::Taken)});
    return true;
  }
  if (!isBareHandle(Type) || F.To->How != Hold::Kept)
    return false;
  // Only a reference or a pointer to it is still of interest.
  if (!I.Object && T.Ways.reaches(I.Result.getType(), F.To) &&
      (I.Result.isGLValue() ||
       !T.Ways.distance(I.Result.getType(), F.To).owns()))
    T.follow(I.Call, F);
  return true;
}

void LibraryCall::followToResult(const Path *To) {
  QualType Result = I.Result.getType();
  if (!T.Ways.reaches(Result, To))
    return;
  if (I.Result.isGLValue())
    return T.follow(I.Call, F.along(To));
  T.Found.Moves |= T.Ways.distance(Result, To).owns();
  followCopy(T, I.Call, F.along(To));
}

/// The paths of a \p Target that is made from the operand.
SmallVector<const Path *, 1> LibraryCall::convertTo(QualType Target) {
  SmallVector<const Path *, 1> Made;
  bool Fits = T.Ways.reaches(Target, F.To);
  if (Fits)
    Made.push_back(F.To);
  // A search takes the likeliest conversion, and a proof takes all.
  if (!Fits || T.isProof())
    append_range(Made, constructFrom(T, I, Target, Type, F));
  for (const Part &Inner : T.Ways.partsOf(Target))
    if (const CXXRecordDecl *Class = classOf(Inner.Type);
        Class != F.To->Class && roleOf(Class) == ClassRole::Thread)
      Made.push_back(T.Ways.boxed(*Class, Type, F.To));
  if (Made.empty() || T.isProof())
    append_range(Made, boxesFor(T, Target, Type, F.To));

  // No path shows a box that is put in another of its type.
  bool MayNest = Owns && roleOf(F.To->Class) == ClassRole::Box &&
                 none_of(T.Ways.partsOf(Target), [&](const Part &Inner) {
                   return classOf(Inner.Type) == classOf(Type);
                 });
  if (T.isProof() ? Made.empty() || MayNest : Made.empty() && isGivenAway())
    T.doubt(I.Call, "the object is converted here in a way that is not known");
  return Made;
}

void LibraryCall::insertInto(const Expr &Target) {
  QualType Place = I.typeOf(Target);
  for (const Path *To : convertTo(Place)) {
    // An iterator or a reference gives what it leads to, or else is itself
    // kept. The type of the target tells which.
    bool IsValue = Owns && (isGivenAway() || T.Ways.distance(Place, To).owns());
    Fact Stored = To != F.To && To->Class
                      ? storing(T, typeOf(*To->Class), To)
                      : storing(T, IsValue ? Type : Place, To);
    Stored.IsRaw = Role == CallRole::ConstructAt;
    T.store(Target, Stored, I.Call);
    // An output iterator is no place for the copy of a shared owner.
    if (T.isProof() && Owns && !IsValue && To == F.To)
      T.store(Target, storing(T, Type, To), I.Call);
  }
}

/// The fact for storing what the operand, a range or an iterator, leads to.
Fact LibraryCall::elements() const {
  Distance D = T.Ways.distance(Type, F.To);
  return {F.To, Owns ? std::max(D.Pointers, 0) : D.Pointers - 1,
          D.Borrowed <= 1};
}

/// The other operands through which the callee could store what it is given.
SmallVector<const Expr *> LibraryCall::otherPlaces() const {
  SmallVector<const Expr *> Places = I.operands();
  erase_if(Places, [&](const Expr *Other) {
    QualType Place = I.typeOf(*Other);
    if (Other == &Given ||
        !(T.Ways.reaches(Place, F.To) || Place->isVoidPointerType()))
      return true;
    return T.Ways.distance(Place, F.To).Pointers == F.To->Length.Pointers &&
           (Place.isConstQualified() ||
            (!Other->isLValue() && Other != I.Object));
  });
  return Places;
}

/// Returns whether the result can also lead to the frame.
bool LibraryCall::followByRole() {
  SmallVector<const Expr *> Places = otherPlaces();
  switch (Role) {
  case CallRole::Insert:
  case CallRole::Exchange:
    if (isFirst() || (Role == CallRole::Insert && !I.Object))
      return true;
    insertInto(*I.operands().front());
    return false;
  case CallRole::ConstructAt:
    for (const Expr *Storage : I.Arguments) {
      if (!Storage->getType()->isPointerType())
        continue;
      if (Storage != &Given) {
        T.doubt(I.Call, "the object is put here in storage that may not "
                        "destroy it");
        insertInto(*Storage);
      }
      break;
    }
    return true;
  case CallRole::Make:
    for (const Path *To : convertTo(I.Result.getType()))
      followToResult(To);
    return false;
  case CallRole::Swap:
    for (const Expr *Other : Places)
      T.store(*Other, Given.isPRValue() ? elements() : storing(T, Type, F.To),
              I.Call);
    return true;
  case CallRole::Transfer:
    if (!Places.empty() &&
        find(I.Arguments, &Given) < find(I.Arguments, Places.back()))
      T.store(*Places.back(), elements(), I.Call);
    return true;
  case CallRole::Release:
    if (!F.To->isHandle()) {
      T.doubt(I.Call, "the object is released here from its smart pointer");
      F.To = T.Ways.ownedBy(I.Result.getType(), F.To);
    }
    return true;
  case CallRole::Detach:
    if (Owns && F.To->How != Hold::Copied)
      abandon(T, Risk::Abandoned, I.Call, "a detached thread",
              "join the thread instead");
    else
      T.doubt(I.Call, "a thread that can reach the object is detached here");
    return false;
  case CallRole::Access:
  case CallRole::Unlisted:
  case CallRole::Yield:
    if (isGivenAway() && !Places.empty())
      insertInto(*Places.front());
    else if (!Places.empty())
      T.doubt(I.Call, "the object is passed here to '" +
                          displayName(*I.Function) +
                          "', which may move it to another argument");
    return true;
  default:
    return true;
  }
}

void LibraryCall::follow() {
  if (Role == CallRole::CallBox && &Given != I.Object)
    return followIntoUnseen(T, I, Operand, F);
  if (Role == CallRole::Destroy && F.To->isHandle())
    return T.destroys(I.Call, Certainty::Surely);
  if (T.isProof())
    checkLibraryCall(T, I, Given, F);
  if (Role == CallRole::Exchange && isFirst() && !F.To->isKept())
    T.replaces(I.Call);

  if (&Given == I.Object && Role == CallRole::Insert) {
    if (I.Arguments.empty())
      followAssignmentTo(T, I, nullptr, F);
    for (const Expr *Source : I.Arguments)
      if (F.To->isHandle() || T.Ways.reaches(Source->getType(), F.To))
        followAssignmentTo(T, I, Source, F);
  }
  if (F.To->isHandle() && F.To->isInPlace() && Owns && followHandleInPlace())
    return;
  if (Role != CallRole::Swap)
    F = copyOf(T, Type, F).value_or(F);

  followIntoCallbacks(T, I, F);
  if (!followByRole())
    return;
  followToResult(F.To);
  // A box may call its content, or give it back.
  if (F.To->Rest && !F.To->Field) {
    followIntoCallbacks(T, I, F.along(F.To->Rest));
    followToResult(F.To->Rest);
  }
}

void followIntoLibrary(Trace &T, const Invocation &I, Node &Operand, Fact F) {
  LibraryCall(T, I, Operand, F).follow();
}

bool storeThroughLibrary(Trace &T, const Invocation &I, Fact F, Node &At) {
  CallRole Role = roleOf(*I.Function, I.Object);
  if (T.isProof())
    checkLibraryResult(T, I, F, At);
  bool IsFound = Role == CallRole::Make;
  if (IsFound && F.To->Length.Pointers > F.StoredPointers)
    storeThroughConstructors(T, I, F, At);
  for (const Expr *Operand : I.operands()) {
    if (!T.Ways.reaches(Operand->getType(), F.To))
      continue;
    T.store(*Operand, F, At);
    IsFound = true;
    if (Operand == I.Object)
      break;
  }
  return IsFound;
}

} // namespace must_elide
