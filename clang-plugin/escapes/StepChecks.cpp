//===- StepChecks.cpp - The expressions that the rules cover --------------===//

#include "clang-plugin/escapes/Checks.h"
#include "clang-plugin/escapes/StandardLibrary.h"
#include "clang/AST/ASTContext.h"
#include "clang/AST/Attr.h"
#include "clang/AST/DeclTemplate.h"

using namespace clang;

namespace must_elide {

static bool isCastToBase(const CastExpr &Cast) {
  return Cast.getCastKind() == CK_DerivedToBase ||
         Cast.getCastKind() == CK_UncheckedDerivedToBase;
}

/// Whether \p E goes from a class of the library to the base that implements
/// it, as `future.wait()` does.
static bool isCastWithinLibrary(const Expr &E) {
  const auto *Cast = dyn_cast<ImplicitCastExpr>(&E);
  if (!Cast)
    return false;
  const Expr &From = *Cast->getSubExpr();
  if (Cast->getCastKind() == CK_NoOp)
    return isCastWithinLibrary(From);
  return isCastToBase(*Cast) &&
         isInStandardLibrary(*classOf(objectTypeOf(From)));
}

/// Whether \p Type has room for the frame at two distances, as a
/// `pair<task, task *>` has. The rules know only the nearer.
static bool isAmbiguous(Trace &T, QualType Type, const Path *To) {
  return any_of(T.Ways.partsOf(Type), [&](const Part &Inner) {
    const CXXRecordDecl *Class = Inner.Type->getAsCXXRecordDecl();
    if (!isContainer(roleOf(Class)))
      return false;
    llvm::SmallDenseSet<int, 2> Distances;
    for (QualType Element : typeArgumentsOf(*Class)) {
      // An allocator or a comparison names the elements, but has none.
      const CXXRecordDecl *Helper = classOf(Element);
      if (T.Ways.reaches(Element, To) && !(Helper && Helper->isEmpty()))
        Distances.insert(T.Ways.distance(Element, To).Pointers);
    }
    return Distances.size() > 1;
  });
}

static bool holdsSeveral(Trace &T, QualType Type) {
  return Type->isArrayType() ||
         any_of(T.Ways.partsOf(Type), [](const Part &Inner) {
           return isContainer(roleOf(Inner.Type->getAsCXXRecordDecl()));
         });
}

/// The rules go by types, so the type of \p E must show the way to the frame.
/// Returns whether it does.
static bool checkType(Trace &T, const Expr &E, Fact F, Node &At) {
  QualType Type = E.getType();
  if (F.To->How == Hold::Hidden) {
    T.doubt(At, "the object is put here in something that may own itself, or "
                "is nested too deeply to follow");
    return false;
  }
  if (!T.Ways.reaches(Type, F.To) && !isCastWithinLibrary(E)) {
    T.doubt(At, "the object is reached here through a type that hides it");
    return false;
  }
  // To destroy one element says nothing of the others.
  if (!F.To->isKept() && holdsSeveral(T, Type))
    T.doubt(At, "the coroutine's handle is one of several here");

  if (F.To->isHandle())
    return true;
  for (const Part &Inner : T.Ways.partsOf(Type)) {
    if (Paths::startsAt(Inner.Type, F.To))
      T.checkClassLater(*classOf(Inner.Type), F.To, At);
    else if (roleOf(classOf(Inner.Type)) == ClassRole::CustomPointer &&
             T.Ways.reaches(Inner.Type, F.To))
      T.doubt(At,
              "the object is left here to a deleter that may not destroy it");
  }
  for (const Path *P = F.To; P && P->Class; P = P->Rest)
    T.checkClassLater(*P->Class, P, At);
  return true;
}

/// Whether \p Cast leaves its operand what it is, given that both types show
/// the way to the frame.
static bool isCovered(Trace &T, const CastExpr &Cast, Fact F) {
  switch (Cast.getCastKind()) {
  case CK_ArrayToPointerDecay:
  case CK_BaseToDerived:
  case CK_ConstructorConversion:
  case CK_Dynamic:
  case CK_LValueToRValue:
  case CK_NoOp:
  case CK_PointerToBoolean:
  case CK_ToVoid:
  case CK_UserDefinedConversion:
    return true;
  case CK_DerivedToBase:
  case CK_UncheckedDerivedToBase: {
    // A path has no step for a base of the library's that leads to an owner.
    const CXXRecordDecl *Base = classOf(objectTypeOf(Cast));
    return isCastWithinLibrary(Cast) || !isInStandardLibrary(*Base) ||
           (roleOf(Base) != ClassRole::SelfSharing &&
            !T.Ways.reaches(Cast.getType(), F.To));
  }
  case CK_BitCast:
    return F.To->isHandle() && isBareHandle(Cast.getType()) &&
           isBareHandle(Cast.getSubExpr()->getType());
  default:
    return false;
  }
}

/// Whether the rules follow a frame through \p E, forwards and backwards.
static bool isCovered(Trace &T, const Expr &E, Fact F) {
  if (const auto *Cast = dyn_cast<CastExpr>(&E))
    return isCovered(T, *Cast, F);
  // With no owner, it would matter which of the two is destroyed.
  if (isa<AbstractConditionalOperator>(E))
    return F.To->isKept();
  if (const auto *Binary = dyn_cast<BinaryOperator>(&E))
    return !Binary->isPtrMemOp();
  return isa<ArrayInitLoopExpr, ArraySubscriptExpr, CallExpr,
             CoroutineSuspendExpr, CXXBindTemporaryExpr, CXXConstructExpr,
             CXXDefaultArgExpr, CXXDefaultInitExpr, CXXNewExpr,
             CXXParenListInitExpr, CXXRewrittenBinaryOperator,
             CXXStdInitializerListExpr, FullExpr, InitListExpr, LambdaExpr,
             MaterializeTemporaryExpr, MemberExpr, OpaqueValueExpr, ParenExpr,
             UnaryOperator>(E);
}

bool discardsValue(const Node &S) {
  if (isa<CompoundStmt>(S.S))
    return !S.Parent || !isa<StmtExpr>(S.Parent->S);
  if (isa<AttributedStmt, LabelStmt>(S.S))
    return discardsValue(*S.Parent);
  return isa<CoreturnStmt, CoroutineBodyStmt, CXXForRangeStmt, DoStmt, ForStmt,
             IfStmt, SwitchCase, SwitchStmt, WhileStmt>(S.S);
}

/// Whether \p E names a member or a base of its operand that is not on the way
/// to the frame.
static bool isNeighbour(Trace &T, const Expr &E, Fact F) {
  if (const auto *Cast = dyn_cast<CastExpr>(&E))
    return isCastToBase(*Cast) && !isCastWithinLibrary(E) &&
           !T.Ways.reaches(E.getType(), F.To);
  const auto *Member = dyn_cast<MemberExpr>(&E);
  const auto *Field =
      Member ? dyn_cast<FieldDecl>(Member->getMemberDecl()) : nullptr;
  // What a promise or a reference leads to lies in another object.
  if (!Field || Field == F.To->Field || Field->getType()->isReferenceType() ||
      isBareHandle(Member->getBase()->getType()))
    return false;
  return !isInStandardLibrary(*Field->getParent()) ||
         !T.Ways.reaches(E.getType(), F.To);
}

bool checkUse(Trace &T, Node &N, Fact F) {
  assert(T.isProof() && "a search checks nothing");
  if (!checkType(T, cast<Expr>(*N.S), F, N))
    return false;
  if (N.Initializes)
    checkVariable(T, N.Initializes, N);
  if (N.Initializes || N.InitializesMember)
    return true;

  const auto *User = N.Parent ? dyn_cast<Expr>(N.Parent->S) : nullptr;
  bool IsCovered = User ? isCovered(T, *User, F)
                        : N.Parent && (isa<ReturnStmt>(N.Parent->S) ||
                                       discardsValue(*N.Parent));
  if (!IsCovered) {
    T.doubt(User ? *N.Parent : N,
            isa_and_present<CastExpr>(User)
                ? "this cast hides the object"
                : "the object is used here in a way that is not followed");
    return false;
  }
  if (!User || !isNeighbour(T, *User, F))
    return true;
  T.followAddress(*N.Parent);
  return false;
}

/// Whether \p E makes a value that points nowhere.
static bool isBlank(const Expr &E) {
  const auto *Cast = dyn_cast<CastExpr>(&E);
  return isa<CXXScalarValueInitExpr, ImplicitValueInitExpr>(E) ||
         (Cast && Cast->getCastKind() == CK_NullToPointer);
}

bool checkTarget(Trace &T, const Expr &Target, Fact F, Node &At) {
  assert(T.isProof() && "a search checks nothing");
  if (isBlank(Target) || !checkType(T, Target, F, At))
    return false;
  if (isAmbiguous(T, Target.getType(), F.To))
    T.doubt(At, "the object is moved here through something that both holds "
                "and points to objects of its type");

  bool IsCovered = isa<CXXThisExpr>(Target) || isCovered(T, Target, F);
  if (const auto *Name = dyn_cast<DeclRefExpr>(&Target)) {
    IsCovered = isa<BindingDecl, VarDecl>(Name->getDecl());
  } else if (const auto *New = dyn_cast<CXXNewExpr>(&Target)) {
    // Any other allocation function may know where the object is.
    IsCovered = New->getOperatorNew()->isReplaceableGlobalAllocationFunction();
  } else if (const auto *Temporary =
                 dyn_cast<MaterializeTemporaryExpr>(&Target)) {
    const auto *Var =
        dyn_cast_if_present<VarDecl>(Temporary->getExtendingDecl());
    IsCovered =
        !Var || !T.From.Slot ||
        (F.IsOwner && !T.Ways.distance(Target.getType(), F.To).owns()) ||
        (T.In.declares(*Var) && !T.In.outlives(*Var, *T.From.Slot));
  } else if (isa<CXXInheritedCtorInitExpr>(Target)) {
    IsCovered = !pointsToTarget(T, Target.getType(), F);
  }
  if (!IsCovered)
    T.doubt(At, "the object is moved here to a place that is not known to end "
                "with the block");
  return IsCovered;
}

static bool isCapturedByBlock(const Body &In, const ValueDecl *Variable) {
  return In.Owner.getLangOpts().Blocks &&
         llvm::any_of(In.Nodes, [&](const Node &N) {
           const auto *Block = dyn_cast<BlockExpr>(N.S);
           if (!Block)
             return false;
           const auto *Var = dyn_cast_if_present<VarDecl>(Variable);
           return Var ? Block->getBlockDecl()->capturesVariable(Var)
                      : Block->getBlockDecl()->capturesCXXThis();
         });
}

void checkVariable(Trace &T, const ValueDecl *Variable, const Node &At) {
  const CoroutineBodyStmt *Coroutine = T.In.coroutine();
  if (Coroutine && Variable == Coroutine->getPromiseDecl())
    T.doubt(At, "the object is given here to the coroutine's promise");
  else if (Variable && Variable->hasAttr<CleanupAttr>())
    T.doubt(At, "the object is given to the cleanup function of this variable");
  else if (isCapturedByBlock(T.In, Variable))
    T.doubt(At, "the object is captured by a block");
}

} // namespace must_elide
