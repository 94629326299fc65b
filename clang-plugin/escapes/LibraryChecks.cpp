//===- LibraryChecks.cpp - The calls to the library that the rules cover --===//
//
// The rules match the operands of a call by their types. That is enough for a
// function in the table, if no type in the call can stand for another.
//
//===----------------------------------------------------------------------===//

#include "clang-plugin/code/CallTarget.h"
#include "clang-plugin/escapes/Checks.h"
#include "clang-plugin/escapes/StandardLibrary.h"
#include "clang/AST/ASTContext.h"

using namespace clang;

namespace must_elide {

static const CXXRecordDecl *usersClassOf(QualType Type) {
  const CXXRecordDecl *Class = classOf(Type);
  return Class && !isInStandardLibrary(*Class) ? Class : nullptr;
}

static bool hasUsersClass(Trace &T, QualType Type) {
  return any_of(T.Ways.partsOf(Type),
                [](const Part &Inner) { return usersClassOf(Inner.Type); });
}

/// Whether the library can get at what a \p Class has, as it can with an
/// iterator or a range.
static bool isTraversable(const CXXRecordDecl &Class) {
  return !operatorsOf(Class, OO_Star).empty() ||
         !membersNamed(Class, "begin").empty();
}

/// Whether the library can get from the start of \p To to an inner owner, for
/// which \p Type has room.
static bool takesInnerOwner(Trace &T, QualType Type, const Path *To) {
  if (!To->Field || (!isTraversable(*To->Class) &&
                     To->Class->getVisibleConversionFunctions().empty()))
    return false;
  for (const Path *P = To->Rest; P && P->Class; P = P->Rest)
    if (T.Ways.reaches(Type, P))
      return true;
  return false;
}

/// Whether an operand of \p I has a part of which \p Holds.
static bool hasPart(Trace &T, const Invocation &I,
                    llvm::function_ref<bool(QualType)> Holds) {
  return any_of(I.operands(), [&](const Expr *Operand) {
    return any_of(T.Ways.partsOf(Operand->getType()),
                  [&](const Part &Inner) { return Holds(Inner.Type); });
  });
}

/// Whether \p I could turn something with the path \p To into a \p Type, which
/// has no room for that path. That may take \p Calls of the user's functions:
/// an assignment, and a constructor for its argument.
static bool mayConvertTo(Trace &T, const Invocation &I, QualType Type,
                         const Path *To, unsigned Calls = 2) {
  auto Converts = [&](const FunctionDecl *Function) {
    return Calls > 0 && !isCopyOrMove(Function) && Function->isUsed() &&
           any_of(Function->parameters(), [&](const ParmVarDecl *From) {
             return T.Ways.reaches(From->getType(), To) ||
                    mayConvertTo(T, I, From->getType(), To, Calls - 1);
           });
  };
  return takesInnerOwner(T, Type, To) ||
         any_of(T.Ways.partsOf(Type), [&](const Part &Inner) {
           const CXXRecordDecl *Class = classOf(Inner.Type);
           if (!Class || isInStandardLibrary(*Class))
             return Inner.Type->isVoidPointerType() ||
                    roleOf(Class) == ClassRole::Box;
           return any_of(constructorsOf(*Class), Converts) ||
                  any_of(operatorsOf(*Class, OO_Equal), Converts) ||
                  hasPart(T, I, [&](QualType Given) {
                    return Paths::startsAt(Given, To) && classOf(Given) &&
                           classOf(Given)->isDerivedFrom(Class);
                  });
         });
}

/// Whether the library could get something with the path \p To by calling a
/// part of \p Type: a function, a conversion or an iterator.
static bool mayProduce(Trace &T, QualType Type, const Path *To) {
  return any_of(T.Ways.partsOf(Type), [&](const Part &Inner) {
    if (const auto *Signature = Inner.Type->getAs<FunctionType>())
      return T.Ways.reaches(Signature->getReturnType(), To);
    const CXXRecordDecl *Class = usersClassOf(Inner.Type);
    if (!Class)
      return false;
    auto Returns = [&](const NamedDecl *Member) {
      const auto *Function = dyn_cast<FunctionDecl>(Member);
      return !Function || T.Ways.reaches(Function->getReturnType(), To);
    };
    if (any_of(callOperatorsOf(*Class), Returns))
      return true;
    return !Class->isLambda() &&
           (any_of(Class->getVisibleConversionFunctions(), Returns) ||
            (isTraversable(*Class) && !Paths::startsAt(Inner.Type, To)));
  });
}

/// Whether \p I gives a shared_ptr a deleter, or has it own one object and
/// point to another.
static bool rebindsSharedPointer(const Invocation &I) {
  const auto *Method = dyn_cast<CXXMethodDecl>(I.Function);
  return Method && I.Arguments.size() > 1 &&
         isSharedPointer(I.Object ? objectTypeOf(*I.Object->IgnoreImpCasts())
                                  : I.Result.getType());
}

/// Whether \p I has one std::generator yield the elements of another.
static bool nestsGenerator(const Invocation &I) {
  const CXXRecordDecl *Elements =
      I.Arguments.size() == 1 ? classOf(I.Arguments[0]->getType()) : nullptr;
  return Elements && isInStandardLibrary(*Elements) &&
         Elements->getName() == "elements_of" &&
         roleOf(classOf(typeArgumentsOf(*Elements)[0].getNonReferenceType())) ==
             ClassRole::CoroutineOwner;
}

static bool isCovered(Trace &T, const Invocation &I, CallRole Role) {
  // An allocator knows where its objects are, and need not destroy them.
  auto IsNotRead = [](QualType Type) {
    const CXXRecordDecl *Class = usersClassOf(Type);
    return Type->isMemberPointerType() ||
           (Class && Class->hasMemberName(
                         &Class->getASTContext().Idents.get("deallocate")));
  };
  return Role != CallRole::Unlisted && Role != CallRole::ConstructAt &&
         (Role != CallRole::Yield || nestsGenerator(I)) &&
         !rebindsSharedPointer(I) && !hasPart(T, I, IsNotRead);
}

/// Whether \p I may convert something with the path \p To for a function of
/// which only the type is known.
static bool mayConvertForUnknown(Trace &T, const Invocation &I,
                                 const Path *To) {
  return any_of(I.operands(), [&](const Expr *Operand) {
    return !namedFunction(*Operand) &&
           any_of(T.Ways.partsOf(Operand->getType()), [&](const Part &Inner) {
             const auto *Signature = Inner.Type->getAs<FunctionProtoType>();
             return Signature &&
                    any_of(Signature->param_types(), [&](QualType Parameter) {
                      return mayConvertTo(T, I, Parameter, To);
                    });
           });
  });
}

/// Whether \p I does no more to the handle in an owner than the rules see.
static bool leavesHandle(Trace &T, const Invocation &I, const Expr &Handle,
                         CallRole Role) {
  if (Handle.isPRValue() || Handle.getType().isConstQualified() ||
      &Handle == I.Object)
    return true;
  if (Role == CallRole::Insert || Role == CallRole::Make)
    return !hasUsersClass(T, I.Result.getType()) &&
           !(I.Object && hasUsersClass(T, I.Object->getType()));
  return Role == CallRole::Access || Role == CallRole::Exchange ||
         Role == CallRole::Swap ||
         (Role == CallRole::Transfer && I.Arguments.size() == 1);
}

/// \p Given points to the target of the store \p F, and \p I may make it point
/// to what its other operands do. Returns false if one of them cannot be
/// searched.
static bool searchSources(Trace &T, const Invocation &I, const Expr &Given,
                          Fact F) {
  bool Owns = T.Ways.distance(I.typeOf(Given), F.To).owns();
  for (const Expr *Other : I.operands()) {
    QualType Type = I.typeOf(*Other);
    if (Other == &Given)
      continue;
    if (mayProduce(T, Type, F.To))
      return false;
    if (T.Ways.reaches(Type, F.To) && (!Owns || pointsToTarget(T, Type, F)))
      T.store(*Other, F, I.Call);
  }
  if (&Given == I.Object && F.To->Length.Pointers > F.StoredPointers)
    storeThroughConstructors(T, I, F, I.Call);
  return true;
}

/// Whether the rules see all that passes between \p Given and \p Other.
static bool checkOtherOperand(Trace &T, const Invocation &I, CallRole Role,
                              const Expr &Given, const Expr &Other, Fact F) {
  QualType Type = I.typeOf(Other);
  if (T.Ways.reaches(Type, F.To)) {
    // The library assigns with the user's operator, which may swap.
    if (llvm::is_contained(
            {CallRole::Exchange, CallRole::Insert, CallRole::Transfer}, Role) &&
        F.To->Class && swapsOnAssignment(T, Given.getType(), F.To))
      T.store(Other, storing(T, typeOf(*F.To->Class), F.To), I.Call);
    // With no owner, it would matter which of the two is the result.
    return F.To->isKept() || Role == CallRole::Exchange ||
           Role == CallRole::Insert ||
           !T.Ways.reaches(I.Result.getType(), F.To);
  }

  const CXXRecordDecl *Class = usersClassOf(Type);
  return Role != CallRole::Transfer || (Class && Class->isLambda()) ||
         !mayConvertTo(T, I, Type, F.To);
}

/// Whether the rules see all that \p I does with \p Given.
static bool checkOperands(Trace &T, const Invocation &I, const Expr &Given,
                          Fact F) {
  CallRole Role = roleOf(*I.Function, I.Object);
  QualType Type = I.typeOf(Given);
  if (F.To->isHandle() && F.To->isInPlace()) {
    // Nothing sees an assignment through a proxy such as std::tie's.
    if (!T.Ways.distance(Type, F.To).owns())
      return Role == CallRole::Access;
    if (isBareHandle(Type) && !leavesHandle(T, I, Given, Role))
      return false;
    if (isBareHandle(Type) && F.To->isKept())
      return true;
  }

  // A map keeps its key, and only a member has an object to insert into.
  bool IsSubscript = I.Function->getOverloadedOperator() == OO_Subscript;
  if (!isCovered(T, I, Role) || (IsSubscript && &Given != I.Object) ||
      (Role == CallRole::Insert && !I.Object))
    return false;
  if (Role != CallRole::Insert && mayConvertForUnknown(T, I, F.To))
    return false;
  if (F.isStore() && pointsToTarget(T, Type, F) && Role != CallRole::Access &&
      !searchSources(T, I, Given, F))
    return false;
  for (const Expr *Other : I.operands())
    if (Other != &Given && !checkOtherOperand(T, I, Role, Given, *Other, F))
      return false;

  QualType Result = I.Result.getType();
  bool IsBox = F.To->Rest && !F.To->Field;
  if (T.Ways.reaches(Result, F.To) ||
      (IsBox && T.Ways.reaches(Result, F.To->Rest)))
    return true;
  T.followAddress(I.Call);
  return !takesInnerOwner(T, Result, F.To);
}

void checkLibraryCall(Trace &T, const Invocation &I, const Expr &Given,
                      Fact F) {
  assert(T.isProof() && "a search checks nothing");
  if (!checkOperands(T, I, Given, F))
    T.doubt(I.Call, "the object is passed here to '" +
                        displayName(*I.Function) + "', which may keep it");
}

void checkLibraryResult(Trace &T, const Invocation &I, Fact F, Node &At) {
  assert(T.isProof() && "a search checks nothing");
  bool IsCovered = isCovered(T, I, roleOf(*I.Function, I.Object));
  for (const Expr *Operand : I.operands()) {
    QualType Type = Operand->getType();
    IsCovered &= !mayProduce(T, Type, F.To);
    if (T.Ways.reaches(Type, F.To) && pointsToTarget(T, Type, F))
      T.store(*Operand, F, At);
  }
  if (!IsCovered)
    T.doubt(At, "the object is moved here into the result of '" +
                    displayName(*I.Function) + "', whose owner is not known");
}

void checkOtherParameter(Trace &T, const Invocation &I,
                         const FunctionDecl &Callback,
                         const ParmVarDecl &Parameter, const Path *To) {
  QualType Type = Parameter.getType().getNonReferenceType();
  const CXXRecordDecl *Class = classOf(Type);
  auto IsSame = [&](QualType Given) { return classOf(Given) == Class; };
  bool HasOwnOperand =
      Class && roleOf(Class) != ClassRole::Box && hasPart(T, I, IsSame);
  if (!HasOwnOperand && mayConvertTo(T, I, Type, To))
    T.doubt(I.Call, "the object may be converted here for '" +
                        displayName(Callback) + "', which may keep it");

  // It may be given another element of a tuple.
  bool MayBeNeighbour = hasPart(T, I, [&](QualType Given) {
    const CXXRecordDecl *Tuple = classOf(Given);
    return roleOf(Tuple) == ClassRole::InlineContainer &&
           T.Ways.reaches(Given, To);
  });
  if (MayBeNeighbour && Parameter.getType()->isReferenceType() &&
      definitionOf(&Callback))
    checkAddressIn(T, Callback, &Parameter, I.Call);
}

} // namespace must_elide
