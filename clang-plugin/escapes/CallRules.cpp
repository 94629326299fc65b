//===- CallRules.cpp - Through a call, by the callee's body ---------------===//

#include "clang-plugin/code/CallTarget.h"
#include "clang-plugin/escapes/Checks.h"
#include "clang-plugin/escapes/StandardLibrary.h"
#include "clang/AST/ASTContext.h"
#include "clang/AST/ASTLambda.h"
#include "clang/Basic/SourceManager.h"

using namespace clang;

namespace must_elide {

Invocation::Invocation(Node &Call) : Call(Call), Result(cast<Expr>(*Call.S)) {
  if (const auto *Construct = dyn_cast<CXXConstructExpr>(Call.S)) {
    const CXXConstructorDecl *Constructor = Construct->getConstructor();
    if (Constructor->isInheritingConstructor())
      Constructor = Constructor->getInheritedConstructor().getConstructor();
    Function = Constructor;
    Definition = definitionOf(Function);
    Arguments = {Construct->getArgs(), Construct->getNumArgs()};
  } else {
    CallTarget Target(cast<CallExpr>(*Call.S));
    Function = Target.Function;
    Definition = Target.Definition;
    Object = Target.Object;
    Arguments = Target.Arguments;
  }
  if (Definition && Definition->isWeak())
    Definition = nullptr;
}

SmallVector<const Expr *> Invocation::operands() const {
  SmallVector<const Expr *> All(Arguments);
  if (Object)
    All.insert(All.begin(), Object);
  return All;
}

QualType Invocation::typeOf(const Expr &Operand) const {
  QualType Type = Operand.getType();
  return &Operand == Object && Type->isPointerType() ? Type->getPointeeType()
                                                     : Type;
}

static std::string quotedCallee(const Invocation &I) {
  return I.Function ? "'" + displayName(*I.Function) + "'" : "a function";
}

void abandon(Trace &T, Risk R, Node &At, const Twine &Runner,
             const Twine &Advice) {
  T.doubt(At, "the object is left here with " + Runner +
                  ", which may run on after the block ends");
  if (!T.Shared.Waits.waitsAfter(T.In, At, T.From.Slot))
    T.report(R, At,
             "the object is left here with " + Runner +
                 ", and the block does not wait for that",
             Advice);
}

void absorb(Trace &T, const Summary &Callee, Node &At,
            const FunctionDecl &Function) {
  const SourceManager &Sources = Function.getASTContext().getSourceManager();
  for (Risk R : AllRisks) {
    const Finding *F = Callee[R];
    if (!F || ((R == Risk::Abandoned || R == Risk::AbandonedIfSuspended) &&
               T.Shared.Waits.waitsAfter(T.In, At, T.From.Slot)))
      continue;
    if (Sources.isInSystemHeader(F->Loc))
      T.report(R, At,
               "the object is passed here to '" + displayName(Function) +
                   (R == Risk::Unknown ? "', which may keep it"
                                       : "', which keeps it"),
               F->Advice, F->How);
    else
      T.report(R, F);
  }
  T.destroys(At, Callee.Destroys);
  if (Callee.Disposes)
    T.disposes(At);
  if (Callee.Clears)
    T.overwrite(At, /*Clears=*/true);
  T.Found.Moves |= Callee.Moves;
  T.Found.Loses |= Callee.Loses;
}

/// The operand of \p I for \p Parameter, or for null its object.
static const Expr *operandFor(const Invocation &I,
                              const ParmVarDecl *Parameter) {
  if (!Parameter && !I.Definition->hasCXXExplicitFunctionObjectParameter())
    return I.Object;
  size_t Index = Parameter ? Parameter->getFunctionScopeIndex() : 0;
  return Index < I.Arguments.size() ? I.Arguments[Index] : nullptr;
}

/// Follows a result of \p I, which was given a frame held as \p Given.
static void followResult(Trace &T, const Invocation &I, Fact F, Hold Given) {
  QualType Type = I.Result.getType();
  if (I.Result.isGLValue() || !T.Ways.distance(Type, F.To).owns())
    return T.follow(I.Call, F);
  T.Found.Moves = true;
  F = adopt(T, Type, F, I.Call);
  if (F.To->How == Hold::Taken && Given != Hold::Taken)
    followUnkept(T, I.Call, F);
  else
    T.follow(I.Call, F);
}

/// While an await_suspend makes the caller wait, the caller keeps its slots. So
/// the coroutine may run elsewhere, but its owner may not stay there.
static void excuseWhileSuspended(Trace &T, Summary &S, Node &At) {
  S[Risk::Abandoned] = S[Risk::AbandonedIfSuspended] = nullptr;
  size_t Before = S.size();
  if (const Finding *&F = S[Risk::Escapes]; F && F->How != Hold::Kept)
    F = nullptr;
  erase_if(S.Stores, [](const auto &Store) {
    return Store.second.To->How != Hold::Kept;
  });
  if (S.size() != Before)
    T.doubt(At, "await_suspend passes the coroutine's handle on here");
}

static void followIntoBody(Trace &T, const Invocation &I,
                           const ParmVarDecl *Parameter, Fact F) {
  const FunctionDecl &Callee = *I.Definition;
  Entry Inside = entryOf(T, Callee, Parameter, F);
  if (Parameter && Inside.Variable != Parameter)
    T.doubtInProof(I.Call, "the closure is passed here to itself");
  Summary S = T.ask(Inside);
  if (S.ReturnsAddress)
    T.followAddress(I.Call);
  if (T.Shared.Waits.suspendsUntilDone(Callee))
    excuseWhileSuspended(T, S, I.Call);
  absorb(T, S, I.Call, Callee);

  for (auto [Through, Stored] : S.Stores) {
    if (!Through && isa<CXXConstructorDecl>(Callee))
      followResult(T, I, {Stored.To}, F.To->How);
    else if (const Expr *Operand = operandFor(I, Through))
      T.store(*Operand, Stored, I.Call);
  }
  if (!isa<CoroutineBodyStmt>(Callee.getBody())) {
    for (Fact Result : S.Results) {
      if (!F.To->isKept() && !Result.To->isKept() && !S.HandsBack)
        T.doubtInProof(I.Call, "this call may return another coroutine's "
                               "handle");
      followResult(T, I, Result, F.To->How);
    }
  } else if (S.Moves || (Parameter && F.To->How != Hold::Copied &&
                         T.Ways.distance(Parameter->getType(), F.To).owns())) {
    followIntoFrame(T, I, Parameter, F.To);
  }
}

static std::string describeUnseen(const Invocation &I) {
  if (!I.Function || isInStandardLibrary(*I.Function))
    return "a function that is chosen at run time";
  const auto *Method = dyn_cast<CXXMethodDecl>(I.Function);
  return quotedCallee(I) + (Method && Method->isVirtual()
                                ? ", whose overrider is not known"
                                : ", whose body cannot be seen");
}

void followIntoUnseen(Trace &T, const Invocation &I, Node &Operand, Fact F) {
  const auto &Given = cast<Expr>(*Operand.S);
  if (Given.getType().isConstQualified() && !copyOf(T, Given.getType(), F))
    return;
  T.Found.Loses = true;
  T.doubt(I.Call, "the object is passed here to " + describeUnseen(I));
  if (F.To->How == Hold::Copied || !copyOf(T, Given.getType(), F))
    return;

  // It may come back in the result.
  QualType Type = I.Result.getType();
  if (T.Ways.reaches(Type, F.To))
    return followResult(T, I, F, F.To->How);
  SmallVector<const Path *, 2> Inside = T.Ways.search(Type, F.To);
  if (Inside.empty() && !Given.isLValue() && &Given != I.Object &&
      T.Ways.distance(Given.getType(), F.To).owns() &&
      (isa<CXXConstructExpr>(I.Result)
           ? holdsPointer(Type)
           : !T.Ways.search(Type, T.Ways.handle(Hold::Kept)).empty()))
    Inside.push_back(T.Ways.hidden(Type));
  for (const Path *P : Inside)
    followResult(T, I, {P}, F.To->How);
}

const ParmVarDecl *objectParameterOf(const FunctionDecl &Function) {
  return Function.hasCXXExplicitFunctionObjectParameter()
             ? Function.getParamDecl(0)
             : nullptr;
}

bool isCopyOrMove(const FunctionDecl *Function) {
  if (const auto *Constructor =
          dyn_cast_if_present<CXXConstructorDecl>(Function))
    return Constructor->isCopyOrMoveConstructor();
  const auto *Method = dyn_cast_if_present<CXXMethodDecl>(Function);
  return Method && !Method->isExplicitObjectMemberFunction() &&
         (Method->isCopyAssignmentOperator() ||
          Method->isMoveAssignmentOperator());
}

/// A copy or a move has the paths of its source, whatever its body does.
static void followIntoCopy(Trace &T, const Invocation &I, Fact F) {
  QualType Type = I.Object ? I.typeOf(*I.Object) : I.Result.getType();
  std::optional<Fact> Copy = copyOf(T, Type, F);
  if (!Copy)
    return;
  if (I.Object)
    return T.store(*I.Object, storing(T, Type, Copy->To), I.Call);
  T.Found.Moves |=
      T.Ways.distance(Type, F.To).owns() && !isReturnOperand(I.Call);
  T.follow(I.Call, *Copy);
}

void followIntoCall(Trace &T, Node &Operand, Node &Call, Fact F) {
  Invocation I(Call);
  size_t Index = find(I.Arguments, Operand.S) - I.Arguments.begin();
  bool IsArgument = Index != I.Arguments.size();
  if (!IsArgument && I.Object != Operand.S) {
    // The object of a devirtualised call has lost its casts, and a static
    // operator has none.
    if (!I.Object)
      return;
    I.Object = cast<Expr>(Operand.S);
  }

  if (T.isProof())
    checkInnerPart(T, I, cast<Expr>(*Operand.S), F);
  if (isCopyOrMove(I.Function) && IsArgument && Index == 0)
    return followIntoCopy(T, I, F);
  if (I.Function && isInStandardLibrary(*I.Function))
    return followIntoLibrary(T, I, Operand, F);
  if (isCopyOrMove(I.Function) && !IsArgument) {
    if (F.isStore() || I.Function->isTrivial())
      followAssignmentTo(T, I, I.Arguments.front(), F);
    if (I.Function->isTrivial())
      return T.follow(Call, F);
  }
  if (I.Function && I.Function->isTrivial())
    return;
  if (!I.Definition || (IsArgument && Index >= I.Definition->getNumParams()))
    return followIntoUnseen(T, I, Operand, F);
  followIntoBody(T, I, IsArgument ? I.Definition->getParamDecl(Index) : nullptr,
                 F);
}

/// An accessor that cannot be seen gives a part of its object or an argument.
static void storeThroughUnseen(Trace &T, const Invocation &I, Fact F,
                               Node &At) {
  T.doubt(At, "the object is moved here into the result of " + quotedCallee(I) +
                  ", whose owner is not known");
  if (!F.IsOwner || F.To->How == Hold::Copied)
    return;
  bool HasSource = false;
  for (const Expr *Operand : I.operands()) {
    QualType Type = Operand->getType();
    if (Type->isPointerType())
      Type = Type->getPointeeType();
    else if (!Operand->isGLValue())
      continue;
    if (T.Ways.reaches(Type, F.To))
      T.store(*Operand, F, At);
    else if (classOf(Type) && !isa<CXXConstructExpr>(I.Result))
      T.store(*Operand, storing(T, Type, T.Ways.hidden(Type)), At);
    else
      continue;
    HasSource = true;
    if (Operand == I.Object)
      break;
  }
  // With neither, it gives something that was there before, or new memory.
  if (!HasSource && (I.Result.isGLValue() ||
                     (T.From.Slot && I.Result.getType()->isPointerType())))
    storeOutside(T, F, At, "the result of " + quotedCallee(I));
}

void storeThroughCall(Trace &T, const Invocation &I, Fact F, Node &At) {
  bool IsConstruction = isa<CXXConstructExpr>(I.Result);
  bool Points =
      I.Result.isGLValue() || pointsToTarget(T, I.Result.getType(), F);
  if (isCopyOrMove(I.Function)) {
    // A local that is returned may be the result itself.
    if (Points || (T.isProof() && isReturnOperand(I.Call)))
      T.store(*I.operands().front(), F, At);
    // A proof also reads where the user's own code makes the copy point.
    if (!T.isProof() || !Points || !I.Function->isUserProvided() ||
        isInStandardLibrary(*I.Function))
      return;
  }
  if (I.Function && isInStandardLibrary(*I.Function)) {
    if (Points && !storeThroughLibrary(T, I, F, At))
      storeThroughUnseen(T, I, F, At);
    return;
  }
  // A constructor is read even for a new object, whose address it may give out.
  // A proof reads any function that makes one.
  if ((!Points && !IsConstruction && !T.isProof()) ||
      (I.Function && I.Function->isTrivial()))
    return;
  if (!I.Definition || isa<CoroutineBodyStmt>(I.Definition->getBody())) {
    if (Points || (!I.Definition && T.isProof()))
      storeThroughUnseen(T, I, F, At);
    return;
  }

  Body &Callee = T.Shared.Code.of(const_cast<FunctionDecl &>(*I.Definition));
  Summary S = T.ask({Entry::Result, &Callee, F});
  // The store is here, though the callee knows its target.
  if (const Finding *Outside = std::exchange(S[Risk::Escapes], nullptr))
    T.report(Risk::Escapes, At, Outside->Note, Outside->Advice, Outside->How);
  absorb(T, S, At, *I.Definition);
  for (auto [Through, Stored] : S.Stores)
    if (const Expr *Operand = operandFor(I, Through))
      T.store(*Operand, Stored, At);
}

} // namespace must_elide
