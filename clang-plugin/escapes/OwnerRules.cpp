//===- OwnerRules.cpp - Who is to destroy the coroutine -------------------===//
//
// While a handle is kept, a destructor ends the coroutine with its owner, and
// no copy of the handle matters. A handle that is not kept must be seen to
// reach a call to destroy(), or a new owner.
//
//===----------------------------------------------------------------------===//

#include "clang-plugin/code/CallTarget.h"
#include "clang-plugin/escapes/Rules.h"
#include "clang-plugin/escapes/StandardLibrary.h"

using namespace clang;

namespace must_elide {

namespace {
/// A destructor or a deleter that runs for an object on a path.
struct Cleanup {
  const FunctionDecl *Function;
  /// The path from that object on.
  const Path *To;
  /// The members that lead to it. Null stands for a box.
  SmallVector<const FieldDecl *, 2> Within;
};
} // namespace

static void addDestructors(const CXXRecordDecl &Class, Cleanup Here,
                           SmallVectorImpl<Cleanup> &Found) {
  Here.Function = Class.getDestructor();
  if (Here.Function && Here.Function->isUserProvided() &&
      !isInStandardLibrary(Class))
    Found.push_back(Here);
  for (const CXXBaseSpecifier &Base : Class.bases())
    if (Paths::startsAt(Base.getType(), Here.To))
      addDestructors(*classOf(Base.getType()), Here, Found);
}

static SmallVector<Cleanup> cleanupsOf(Trace &T, QualType Type,
                                       const Path *To) {
  SmallVector<Cleanup> Found;
  for (Cleanup Here = {nullptr, To, {}}; Here.To; Here.To = Here.To->Rest) {
    const CXXRecordDecl *Outermost = Here.To->Class;
    for (const Part &Inner : T.Ways.partsOf(Type)) {
      const CXXRecordDecl *Class = classOf(Inner.Type);
      if (!Class || !Inner.Away.owns())
        continue;
      if (Outermost && Class->isDerivedFrom(Outermost))
        Outermost = Class;
      if (!Here.To->isHandle() || roleOf(Class) != ClassRole::CustomPointer)
        continue;
      for (const Part &Deleter : T.Ways.partsOf(Inner.Type))
        if (const CXXRecordDecl *Functor = classOf(Deleter.Type))
          for (const FunctionDecl *Operator : callOperatorsOf(*Functor))
            if (Operator->getNumParams() == 1)
              Found.push_back({Operator, Here.To, Here.Within});
    }
    if (Outermost)
      addDestructors(*Outermost, Here, Found);
    Here.Within.push_back(Here.To->Field);
    if (Here.To->Field)
      Type = Here.To->Field->getType();
  }
  return Found;
}

static std::optional<Summary> summaryOf(Trace &T, const Cleanup &C) {
  const FunctionDecl *Definition = definitionOf(C.Function);
  if (!Definition)
    return std::nullopt;
  return T.ask(
      entryOf(T, *Definition,
              Definition->param_empty() ? nullptr : Definition->getParamDecl(0),
              {C.To}));
}

Certainty endDestroys(Trace &T, QualType Type, const Path *To,
                      Certainty Unseen) {
  const Path *End = To;
  while (End->Rest)
    End = End->Rest;
  if (roleOf(End->Class) == ClassRole::CoroutineOwner)
    return Certainty::Surely;

  Certainty Best = Certainty::No;
  for (const Cleanup &C :
       cleanupsOf(T, Type, T.Ways.withHold(To, Hold::Taken))) {
    std::optional<Summary> S = summaryOf(T, C);
    if (S && T.isProof() && (*S)[Risk::Unknown])
      S->Destroys = std::min(S->Destroys, Certainty::Maybe);
    Best = std::max(Best, S ? S->Destroys : Unseen);
  }
  return Best;
}

static void doubtDestructor(Trace &T, Node &At) {
  T.doubt(At, "the destructor of this object may not destroy the coroutine");
}

Fact adopt(Trace &T, QualType Type, Fact F, Node &At) {
  if (F.To->isKept() || !T.Ways.distance(Type, F.To).owns())
    return F;
  Certainty Destroys = endDestroys(T, Type, F.To, Certainty::No);
  if (Destroys == Certainty::No)
    return F;
  if (Destroys == Certainty::Maybe)
    doubtDestructor(T, At);
  T.disposes(At);
  return F.along(T.Ways.withHold(F.To, Hold::Kept));
}

SmallVector<Fact, 1> followDestructors(Trace &T, QualType Type, Fact F,
                                       Node &At) {
  SmallVector<Fact, 1> Stores;
  if (Type->isReferenceType() || isBareHandle(Type))
    return Stores;
  bool Owns = T.Ways.distance(Type, F.To).owns();
  for (const Cleanup &C : cleanupsOf(T, Type, F.To)) {
    // A pointer ends nothing that lies beyond it.
    if (!Owns && C.To->Length.owns())
      continue;
    std::optional<Summary> S = summaryOf(T, C);
    if (!S) {
      T.doubt(At, "the body of '" + displayName(*C.Function) +
                      "', which ends this object, cannot be seen");
      continue;
    }
    S->Destroys = Certainty::No;
    S->Disposes = S->Clears = S->Moves = S->Loses = false;
    absorb(T, *S, At, *C.Function);
    for (Fact Stored : make_second_range(S->Stores)) {
      if (is_contained(C.Within, nullptr)) {
        doubtDestructor(T, At);
        break;
      }
      for (const FieldDecl *Field : reverse(C.Within))
        Stored.To = T.Ways.member(*Field, Stored.To);
      if (pointsToTarget(T, Type, Stored))
        Stores.push_back(Stored);
    }
  }
  return Stores;
}

/// Once the coroutine is destroyed here, it is only a copy that went elsewhere.
static void excuseCopies(Trace &T, Summary &S, Node &At) {
  const Finding *&Escape = S[Risk::Escapes];
  if (Escape && Escape->How != Hold::Kept)
    T.report(Risk::Unknown, std::exchange(Escape, nullptr));
  size_t Before = S.Stores.size();
  erase_if(S.Stores, [](const auto &Store) {
    return Store.second.To->How != Hold::Kept;
  });
  if (S.Stores.size() != Before)
    T.doubt(At, "the coroutine's handle is passed on from here");
}

/// Takes over \p S, the trace of a handle that no destructor looks after.
/// Returns whether the handle goes anywhere.
static bool mergeUnkept(Trace &T, Summary S, Node &At, const Twine &Note) {
  bool IsUsed = S.size() > S.Moves;
  if (S.Destroys != Certainty::No)
    excuseCopies(T, S, At);
  if (!S.Disposes && !S.HandsBack)
    T.doubt(At, Note + ", and may not be destroyed by the end of the block");
  T.merge(S, At);
  return IsUsed;
}

void followUnkept(Trace &T, Node &N, Fact F) {
  bool IsTaken = F.To->How == Hold::Taken;
  if (!mergeUnkept(T, T.ask(T.nested(Entry::Value, F, &N)), N,
                   IsTaken ? "the coroutine is taken from its owner here"
                           : "the coroutine is made here with no owner") &&
      IsTaken)
    T.overwrite(N, /*Clears=*/true);
}

void followEarlierCopies(Trace &T, Node &At, bool Clears) {
  // A constructor has no earlier value to lose.
  if (isa<CXXConstructorDecl>(T.In.Owner) && T.From.Kind == Entry::Uses &&
      !T.From.Variable)
    return;
  StringRef Note = "the coroutine is dropped by its owner here";
  Entry Again = T.From;
  if (!Again.Given.To || !Again.Given.To->isInPlace()) {
    T.Found.Clears |= Clears;
    return T.doubt(At, Note);
  }

  Again.Given = {T.Ways.withHold(Again.Given.To, Hold::Taken)};
  Summary S = T.ask(Again);
  // The owner itself, returned as by an assignment, has already been followed.
  size_t Before = S.Results.size();
  erase_if(S.Results, [&](Fact Result) { return Result.To == Again.Given.To; });
  S.HandsBack &= S.Results.size() == Before;
  S.Moves &= T.isProof();
  if (!Clears)
    excuseCopies(T, S, At);
  // The copy may have been made by the caller.
  T.Found.Clears |= !mergeUnkept(T, S, At, Note) && Clears;
}

/// The paths to the handle in the object that \p Target returns.
static SmallVector<const Path *, 2> pathsInResult(Trace &T, Node &Call,
                                                  const CallTarget &Target) {
  SmallVector<const Path *, 2> Found;
  if (Target.isPlain()) {
    Entry Forwarded = {Entry::Forwarded, &T.Shared.Code.of(*Target.Definition)};
    Summary S = T.ask(Forwarded);
    absorb(T, S, Call, *Target.Definition);
    for (Fact Result : S.Results)
      Found.push_back(Result.To);
    return Found;
  }
  if (Target.Definition && T.Shared.Suspends.endsInItsCall(*Target.Definition))
    return Found;

  QualType Type = cast<Expr>(Call.S)->getType();
  if (roleOf(classOf(Type)) == ClassRole::CoroutineOwner)
    return {T.Ways.withHold(T.Ways.hidden(Type), Hold::Kept)};
  Found = T.Ways.search(Type, T.Ways.handle(Hold::Unowned));
  if (!Found.empty())
    return Found;

  // The object that the promise makes may own the frame, and end in the call
  // once it has been converted to the result.
  const auto *Made = dyn_cast_if_present<DeclStmt>(
      Target.coroutine() ? Target.coroutine()->getResultDecl() : nullptr);
  if (Made) {
    Body &Callee = T.Shared.Code.of(*Target.Definition);
    const Expr *Init = cast<VarDecl>(Made->getSingleDecl())->getInit();
    for (const Path *To :
         T.Ways.search(Init->getType(), T.Ways.handle(Hold::Kept))) {
      if (endDestroys(T, Init->getType(), To, Certainty::No) !=
          Certainty::Surely)
        continue;
      Summary S = T.ask({Entry::Value, &Callee, {To}, Callee.nodeOf(Init)});
      if (S.Results.empty() && !S[Risk::Escapes] && !S[Risk::Unknown])
        return Found;
    }
  }
  return {T.Ways.hidden(Type)};
}

/// An owner that gives out its address, as to its promise, can be emptied from
/// there.
static void followConstructors(Trace &T, QualType Type, const Path *To) {
  for (const CXXRecordDecl *Class : {classOf(Type), To->Class})
    if (Class && Paths::startsAt(typeOf(*Class), To))
      for (const FunctionDecl *Constructor : constructorsOf(*Class))
        if (const FunctionDecl *Definition = definitionOf(Constructor))
          T.report(Risk::Unknown, T.ask(entryOf(T, *Definition, nullptr,
                                                {To}))[Risk::Unknown]);
}

/// Whether a \p Type has the handle at \p To in itself. Whatever it only points
/// to, its promise may point to as well.
static bool hasHandleInside(Trace &T, QualType Type, const Path *To) {
  int Pointers = T.Ways.distance(Type, To).Pointers;
  for (; To->Field; To = To->Rest)
    Type = To->Field->getType();
  return Pointers <= (roleOf(classOf(Type)) == ClassRole::CustomPointer);
}

void followReturnedObject(Trace &T, Node &Call) {
  auto &E = cast<CallExpr>(*Call.S);
  CallTarget Target(E);
  SmallVector<const Path *, 2> Unkept;
  bool HasOwner = false;
  for (const Path *To : pathsInResult(T, Call, Target)) {
    To = T.Ways.withNesting(To, std::max(To->Nesting, T.From.Nesting));
    if (To->How == Hold::Hidden) {
      T.doubt(Call,
              "nothing that this call returns is seen to destroy the "
              "coroutine, which may still be running when the block ends");
      T.follow(Call, {To});
      continue;
    }
    if (!Target.isPlain() && !hasHandleInside(T, E.getType(), To))
      T.doubtInProof(Call, "the coroutine may share what owns it with the "
                           "object that this call returns");
    Certainty Destroys = endDestroys(T, E.getType(), To, Certainty::Maybe);
    if (Destroys == Certainty::No && To->How != Hold::Kept) {
      Unkept.push_back(To);
      continue;
    }
    if (Destroys != Certainty::Surely)
      doubtDestructor(T, Call);
    HasOwner = true;
    To = T.Ways.withHold(To, Hold::Kept);
    followConstructors(T, E.getType(), To);
    T.follow(Call, {To});
  }
  // Beside a handle that is destroyed, any other is that of another coroutine.
  if (HasOwner && !Target.isPlain())
    return;
  for (const Path *To : Unkept)
    followUnkept(T, Call,
                 {isBareHandle(E.getType()) && To->How == Hold::Unowned
                      ? T.Ways.withHold(To, Hold::Copied)
                      : To});
}

} // namespace must_elide
