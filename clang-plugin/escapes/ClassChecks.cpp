//===- ClassChecks.cpp - The special members of an owner ------------------===//
//
// Constructors, assignments and destructors run where no rule looks: inside the
// library, for an aggregate's members, and before a frame is put in the object.
// So do the operators and other hooks that the library calls. The rules take a
// copy, a move or a swap to pass the frame on, and the others to do nothing
// with it. A proof reads all that the unit uses, to see that this holds.
//
//===----------------------------------------------------------------------===//

#include "clang-plugin/code/CallTarget.h"
#include "clang-plugin/escapes/Checks.h"
#include "clang-plugin/escapes/StandardLibrary.h"
#include "clang/AST/ASTContext.h"

using namespace clang;

namespace must_elide {

/// The constructors, assignments and destructor of \p Class that do something.
static SmallVector<const CXXMethodDecl *>
specialMembersOf(const CXXRecordDecl &Class) {
  SmallVector<const FunctionDecl *> All = constructorsOf(Class);
  append_range(All, operatorsOf(Class, OO_Equal));
  All.push_back(Class.getDestructor());
  SmallVector<const CXXMethodDecl *> Found;
  for (const FunctionDecl *Function : All)
    if (Function && Function->isUsed() && !Function->isTrivial())
      Found.push_back(cast<CXXMethodDecl>(Function));
  return Found;
}

static bool isAssignment(const FunctionDecl &Function) {
  return Function.getOverloadedOperator() == OO_Equal;
}

static bool mentionsThis(const Stmt *S) {
  return S && (isa<CXXThisExpr>(S) || any_of(S->children(), mentionsThis));
}

/// Checks that nothing in a \p Class gives out its own address as it is made,
/// assigned or destroyed.
static void checkOwnAddress(Trace &T, const CXXRecordDecl &Class, Node &At) {
  for (const CXXMethodDecl *Member : specialMembersOf(Class)) {
    const FunctionDecl *Definition = definitionOf(Member);
    if (!Definition)
      T.doubt(At, "the body of '" + displayName(*Member) +
                      "', which can reach this object, cannot be seen");
    else
      checkAddressIn(T, *Definition, objectParameterOf(*Definition), At);
  }

  auto CheckParts = [&](QualType Type) {
    for (const Part &Inner : T.Ways.partsOf(Type))
      if (const CXXRecordDecl *Nested = classOf(Inner.Type);
          Nested && Inner.Away.Pointers == 0)
        T.checkClassLater(*Nested, nullptr, At);
  };
  for (const CXXBaseSpecifier &Base : Class.bases())
    CheckParts(Base.getType());
  for (const FieldDecl *Field : Class.fields()) {
    CheckParts(Field->getType());
    // No constructor of an aggregate has this initialiser.
    if (Class.isAggregate() && mentionsThis(Field->getInClassInitializer()))
      T.doubt(At, "the initialiser of the member '" + Field->getName() +
                      "' can reach this object");
  }
}

/// Follows \p To from the object of \p Definition, or from \p Parameter.
/// Returns whether it goes nowhere but to the same place in the object or in an
/// argument.
static bool keepsItsPlace(Trace &T, const FunctionDecl &Definition,
                          const ParmVarDecl *Parameter, const Path *To,
                          Node &At) {
  Summary S = T.ask(entryOf(T, Definition, Parameter, {To}));
  // No rule follows what the library converts an object to.
  if (isa<CXXConversionDecl>(Definition) && !S.Results.empty())
    return false;
  Summary Risks;
  Risks.Findings = S.Findings;
  absorb(T, Risks, At, Definition);
  return all_of(make_second_range(S.Stores), [&](Fact Stored) {
    return T.Ways.withHold(Stored.To, To->How) == To &&
           Stored.IsOwner == To->Length.owns();
  });
}

static void doubtFunction(Trace &T, const FunctionDecl &Function, Node &At) {
  T.doubt(At, "'" + displayName(Function) +
                  "' may move the coroutine out of this object");
}

static void checkHook(Trace &T, const FunctionDecl &Hook, const Path *To,
                      Node &At) {
  const FunctionDecl *Definition = definitionOf(&Hook);
  SmallVector<const ParmVarDecl *, 2> Takers;
  if (const auto *Method = dyn_cast<CXXMethodDecl>(&Hook);
      Method && Method->isImplicitObjectMemberFunction())
    Takers.push_back(nullptr);
  for (const ParmVarDecl *Parameter :
       (Definition ? *Definition : Hook).parameters())
    if (T.Ways.reaches(Parameter->getType(), To))
      Takers.push_back(Parameter);
  for (const ParmVarDecl *Taker : Takers)
    if (!Definition || !keepsItsPlace(T, *Definition, Taker, To, At))
      doubtFunction(T, Hook, At);
}

void checkClass(Trace &T, const CXXRecordDecl &Class, const Path *To,
                Node &At) {
  assert(T.isProof() && "a search checks nothing");
  assert(!isInStandardLibrary(Class) && "the library's code is not read");
  if (!To)
    return checkOwnAddress(T, Class, At);
  T.checkClassLater(Class, nullptr, At);
  // The class was checked while it kept the handle.
  if (To->How == Hold::Taken)
    return;

  for (const CXXMethodDecl *Member : specialMembersOf(Class)) {
    const FunctionDecl *Definition = definitionOf(Member);
    if (!Definition)
      continue;
    bool IsRegular = true;
    if (isCopyOrMove(Definition))
      IsRegular = To->isKept()
                      ? keepsItsPlace(T, *Definition,
                                      Definition->getParamDecl(0), To, At)
                      : !Definition->isUserProvided();
    if (To->isKept() && !isa<CXXConstructorDecl>(Definition))
      IsRegular &=
          keepsItsPlace(T, *Definition, objectParameterOf(*Definition), To, At);
    if (!IsRegular)
      doubtFunction(T, *Member, At);
  }
  if (To->isKept())
    for (const FunctionDecl *Hook : hooksOf(Class))
      checkHook(T, *Hook, To, At);
}

void checkInnerPart(Trace &T, const Invocation &I, const Expr &Given, Fact F) {
  if (F.To->How != Hold::Kept || F.To->isHandle() || !F.To->Length.owns() ||
      !I.Function)
    return;
  bool MayEmpty = isInStandardLibrary(*I.Function)
                      ? roleOf(*I.Function, I.Object) != CallRole::Access
                      : isCopyOrMove(I.Function);
  if (MayEmpty && !Given.getType().isConstQualified() &&
      endDestroys(T, I.typeOf(Given), F.To, Certainty::Maybe) == Certainty::No)
    T.doubt(I.Call, "the coroutine's handle may be taken from its owner here");
}

bool swapsOnAssignment(Trace &T, QualType Type, const Path *To) {
  for (const Part &Inner : T.Ways.partsOf(Type)) {
    const CXXRecordDecl *Class = classOf(Inner.Type);
    if (!Class || isInStandardLibrary(*Class) ||
        !Paths::startsAt(Inner.Type, To))
      continue;
    for (const CXXMethodDecl *Member : specialMembersOf(*Class)) {
      const FunctionDecl *Definition = definitionOf(Member);
      if (!Definition || !isAssignment(*Definition))
        continue;
      const ParmVarDecl *Object = objectParameterOf(*Definition);
      Summary S = T.ask(entryOf(T, *Definition, Object, {To}));
      if (any_of(make_first_range(S.Stores),
                 [&](const ParmVarDecl *Into) { return Into != Object; }))
        return true;
    }
  }
  return false;
}

} // namespace must_elide
