//===- CallbackRules.cpp - Through the user's code that the library calls -===//
//
// Which argument of the library's goes to which parameter is not known, so they
// are matched by their types.
//
//===----------------------------------------------------------------------===//

#include "clang-plugin/code/CallTarget.h"
#include "clang-plugin/escapes/Checks.h"
#include "clang-plugin/escapes/StandardLibrary.h"

using namespace clang;

namespace must_elide {

static void storeInMatchingOperands(Trace &T, const Invocation &I, Fact F,
                                    Node &At) {
  bool IsFound = false;
  for (const Expr *Operand : I.operands()) {
    if (!T.Ways.reaches(Operand->getType(), F.To))
      continue;
    T.store(*Operand, F, At);
    IsFound = true;
  }
  if (!IsFound)
    T.doubt(At,
            "a callback moves the object here to a place that is not known");
}

/// Follows \p F into the object and each parameter of \p Callback that it fits.
/// Returns what then holds of the result, or of the constructed object.
static SmallVector<const Path *, 1>
callBack(Trace &T, const Invocation &I, const FunctionDecl &Callback, Fact F) {
  const FunctionDecl *Definition = definitionOf(&Callback);
  const auto *Method = dyn_cast<CXXMethodDecl>(&Callback);
  bool IsConstructor = isa<CXXConstructorDecl>(Callback);
  SmallVector<const ParmVarDecl *> Takers;
  if (Method && !IsConstructor && Method->isImplicitObjectMemberFunction() &&
      Paths::startsAt(typeOf(*Method->getParent()), F.To))
    Takers.push_back(nullptr);
  bool IsObject = !Takers.empty();
  const FunctionDecl &Declared = Definition ? *Definition : Callback;
  for (const ParmVarDecl *Parameter : Declared.parameters()) {
    if (!T.Ways.reaches(Parameter->getType(), F.To)) {
      if (T.isProof() && !IsObject)
        checkOtherParameter(T, I, Declared, *Parameter, F.To);
    } else if (copyOf(T, Parameter->getType(), F)) {
      Takers.push_back(Parameter);
    }
  }

  SmallVector<const Path *, 1> Results;
  for (const ParmVarDecl *Taker : Takers) {
    bool IsCoroutine =
        Definition && isa<CoroutineBodyStmt>(Definition->getBody());
    if (!Definition || IsCoroutine || (Method && Method->isVirtual())) {
      T.Found.Loses = true;
      T.doubt(I.Call, "the object is passed here to '" + displayName(Callback) +
                          "', which may keep it");
    }
    if (!Definition)
      continue;
    Summary S = T.ask(entryOf(T, *Definition, Taker, F));
    S.Destroys = std::min(S.Destroys, Certainty::Maybe);
    S.Disposes &= IsConstructor;
    absorb(T, S, I.Call, Callback);
    if (S.ReturnsAddress)
      T.doubt(I.Call, "'" + displayName(Callback) +
                          "' returns a part of the object to the library here");
    for (auto [Through, Stored] : S.Stores) {
      if (!Through && IsConstructor)
        Results.push_back(Stored.To);
      else
        storeInMatchingOperands(T, I, Stored, I.Call);
    }
    for (Fact Result : S.Results)
      Results.push_back(Result.To);
    if (IsCoroutine && Taker &&
        T.Ways.distance(Taker->getType(), F.To).owns() &&
        leaveWithCoroutine(T, *Definition, I.Call))
      append_range(Results, T.Ways.search(Callback.getReturnType(),
                                          T.Ways.handle(Hold::Kept)));
  }
  return Results;
}

const FunctionDecl *namedFunction(const Expr &E) {
  const Expr *Name = E.IgnoreParenImpCasts();
  if (const auto *Address = dyn_cast<UnaryOperator>(Name);
      Address && Address->getOpcode() == UO_AddrOf)
    Name = Address->getSubExpr()->IgnoreParens();
  const auto *Reference = dyn_cast<DeclRefExpr>(Name);
  return Reference ? dyn_cast<FunctionDecl>(Reference->getDecl()) : nullptr;
}

/// Adds the user's functions that \p Operand lets the library call.
static void findCallbacks(Trace &T, const Invocation &I, const Expr &Operand,
                          Fact F,
                          SmallVectorImpl<const FunctionDecl *> &Found) {
  if (const FunctionDecl *Named = namedFunction(Operand))
    return Found.push_back(Named);
  bool IsUnknown = Operand.getType()->isMemberFunctionPointerType();
  for (const Part &Inner : T.Ways.partsOf(Operand.getType())) {
    if (const auto *Signature = Inner.Type->getAs<FunctionProtoType>())
      IsUnknown |= any_of(Signature->param_types(), [&](QualType Parameter) {
        return T.Ways.reaches(Parameter, F.To);
      });
    const CXXRecordDecl *Class = classOf(Inner.Type);
    if (!Class || isInStandardLibrary(*Class))
      continue;
    append_range(Found, callOperatorsOf(*Class));
    // A generator may give its handle to its iterator.
    if (Paths::startsAt(Inner.Type, F.To))
      append_range(Found, membersNamed(*Class, "begin"));
  }
  if (IsUnknown)
    T.doubt(I.Call, "the object may be passed here to a function that is "
                    "chosen at run time");
}

void followIntoCallbacks(Trace &T, const Invocation &I, Fact F) {
  SmallVector<const FunctionDecl *> Callbacks;
  for (const Expr *Operand : I.operands())
    findCallbacks(T, I, *Operand, F, Callbacks);
  if (F.To->Class && !isInStandardLibrary(*F.To->Class))
    append_range(Callbacks, callOperatorsOf(*F.To->Class));

  for (const FunctionDecl *Callback : Callbacks) {
    for (const Path *To : callBack(T, I, *Callback, F)) {
      bool Owns = T.Ways.distance(Callback->getReturnType(), To).owns();
      T.Found.Moves |= Owns;
      if (T.Ways.reaches(I.Result.getType(), To))
        T.follow(I.Call, {To});
      // The library may go on to store it, or to give it to another callback.
      if (!T.Ways.reaches(I.Result.getType(), To) ||
          roleOf(*I.Function, I.Object) == CallRole::Transfer ||
          (To != F.To && !all_equal(Callbacks)))
        T.doubtInProof(I.Call, "'" + displayName(*Callback) +
                                   "' returns the object to the library here");
      if (!Owns || To->How == Hold::Copied)
        continue;
      if (roleOf(*I.Function, I.Object) == CallRole::Transfer)
        storeInMatchingOperands(T, I, storing(T, Callback->getReturnType(), To),
                                I.Call);
      if (To->How != Hold::Kept || (To != F.To && I.Result.isGLValue()) ||
          !T.Ways.reaches(I.Result.getType(), To))
        T.doubt(I.Call, "'" + displayName(*Callback) +
                            "' returns the object to the library here");
    }
  }
}

SmallVector<const Path *, 1> boxesFor(Trace &T, QualType Target, QualType From,
                                      const Path *To) {
  SmallVector<const Path *, 1> Boxed;
  for (const Part &Inner : T.Ways.partsOf(Target))
    if (const CXXRecordDecl *Class = classOf(Inner.Type);
        Class != To->Class && roleOf(Class) == ClassRole::Box)
      Boxed.push_back(T.Ways.boxed(*Class, From, To));
  return Boxed;
}

SmallVector<const Path *, 1> constructFrom(Trace &T, const Invocation &I,
                                           QualType Target, QualType From,
                                           Fact F) {
  SmallVector<const Path *, 1> Made;
  for (const Part &Inner : T.Ways.partsOf(Target)) {
    const CXXRecordDecl *Class = classOf(Inner.Type);
    if (!Class || isInStandardLibrary(*Class) || Class->isLambda())
      continue;
    if (Class->isAggregate()) {
      for (const FieldDecl *Field : Class->fields()) {
        if (T.Ways.reaches(Field->getType(), F.To))
          Made.push_back(T.Ways.member(*Field, F.To));
        else if (T.isProof())
          for (const Path *Boxed : boxesFor(T, Field->getType(), From, F.To))
            Made.push_back(T.Ways.member(*Field, Boxed));
      }
    }
    if (T.isProof())
      for (const FunctionDecl *Assignment : operatorsOf(*Class, OO_Equal))
        if (!isCopyOrMove(Assignment) && Assignment->isUsed())
          callBack(T, I, *Assignment, F);
    for (const FunctionDecl *Constructor : buildersOf(*Class)) {
      append_range(Made, callBack(T, I, *Constructor, F));
      if (!definitionOf(Constructor))
        append_range(Made, T.Ways.search(Inner.Type, F.To));
    }
  }
  return Made;
}

static void storeThroughAggregate(Trace &T, const Invocation &I, Fact F,
                                  Node &At) {
  Fact Inner = F.along(F.To->Rest);
  if (F.To->Field->hasInClassInitializer())
    T.doubtInProof(At, "the object is moved here through the member '" +
                           F.To->Field->getName() +
                           "', whose initialiser is not followed");
  if (!T.isProof() || any_of(I.Arguments, [&](const Expr *Argument) {
        return T.Ways.reaches(Argument->getType(), Inner.To);
      }))
    storeInMatchingOperands(T, I, Inner, At);
  else if (Inner.To->Length.Pointers > F.StoredPointers)
    storeThroughConstructors(T, I, Inner, At);
}

void storeThroughConstructors(Trace &T, const Invocation &I, Fact F, Node &At) {
  const CXXRecordDecl *Class = F.To->Class;
  if (!F.To->Field || any_of(I.Arguments, [&](const Expr *Argument) {
        return T.Ways.reaches(Argument->getType(), F.To);
      }))
    return;
  for (const Part &Built :
       T.Ways.partsOf(I.Object ? I.Object->getType() : I.Result.getType()))
    if (classOf(Built.Type) && classOf(Built.Type)->isDerivedFrom(Class))
      T.doubtInProof(At, "the object is moved here through a '" +
                             displayName(*classOf(Built.Type)) +
                             "', whose base may point anywhere");
  if (Class->isAggregate())
    return storeThroughAggregate(T, I, F, At);
  for (const FunctionDecl *Constructor : buildersOf(*Class)) {
    FunctionDecl *Definition = definitionOf(Constructor);
    if (!Definition) {
      T.doubt(At, "the object is moved here through a '" + displayName(*Class) +
                      "', whose constructor cannot be seen");
      continue;
    }
    Summary S = T.ask({Entry::Result, &T.Shared.Code.of(*Definition), F});
    absorb(T, S, At, *Definition);
    for (auto [Through, Stored] : S.Stores)
      if (Through)
        storeInMatchingOperands(T, I, Stored, At);
  }
}

} // namespace must_elide
