//===- AddressChecks.cpp - The address of a neighbour ---------------------===//
//
// A *neighbour* is a member or a base of an owner that is not itself on the way
// to the frame. Its address is as good as the owner's:
//
//   struct job { link node; task body; };
//   queue.push(&j.node);                      // here
//   reinterpret_cast<job *>(queue.pop())      // anywhere
//
// So a proof follows that address too. It may be read and written through, and
// be passed to functions that do no more. It may not be stored or cast.
//
//===----------------------------------------------------------------------===//

#include "clang-plugin/Compat.h"
#include "clang-plugin/escapes/Checks.h"
#include "clang-plugin/escapes/StandardLibrary.h"
#include "clang/Basic/Builtins.h"

using namespace clang;

namespace must_elide {

static void doubtAddress(Trace &T, const Node &At) {
  T.doubt(At, "the address of something next to the object is given out here, "
              "and the object can be reached from that");
}

namespace {
/// A neighbour that is an operand of a call to the library.
class LibraryOperand {
public:
  LibraryOperand(Trace &T, const Invocation &I, const Expr &Given)
      : T(T), I(I), Given(Given) {
    addTypesAt(objectTypeOf(Given));
  }

  void check();

private:
  void addTypesAt(QualType Type);
  bool isInside(QualType Type) const {
    return Types.contains(Type.getCanonicalType().getTypePtr());
  }
  bool pointsInside(QualType Type) const {
    QualType Pointee = Type->getPointeeType();
    return !Pointee.isNull() && isInside(Pointee);
  }
  bool takesAddress(const CXXRecordDecl &Class) const;
  bool mayKeepAddress(QualType Type) const;

  Trace &T;
  const Invocation &I;
  const Expr &Given;
  /// The types of the neighbour, and of what the library can find inside it.
  llvm::SmallPtrSet<const Type *, 4> Types;
};
} // namespace

void LibraryOperand::addTypesAt(QualType Type) {
  Type = Type.getCanonicalType();
  Types.insert(Type.getTypePtr());
  if (const ArrayType *Array = Type->getAsArrayTypeUnsafe())
    return addTypesAt(Array->getElementType());
  const CXXRecordDecl *Class = classOf(Type);
  if (roleOf(Class) == ClassRole::InlineContainer) {
    for (QualType Element : typeArgumentsOf(*Class))
      addTypesAt(Element);
  } else if (Class && !isInStandardLibrary(*Class)) {
    for (const CXXBaseSpecifier &Base : Class->bases())
      addTypesAt(Base.getType());
  }
}

/// Whether the library could hand the address to \p Class, which is the user's.
bool LibraryOperand::takesAddress(const CXXRecordDecl &Class) const {
  auto Takes = [&](const ValueDecl *D) { return pointsInside(D->getType()); };
  FunctionList Functions = buildersOf(Class);
  append_range(Functions, callOperatorsOf(Class));
  return (Class.isAggregate() && any_of(Class.fields(), Takes)) ||
         any_of(Functions, [&](const FunctionDecl *Function) {
           return any_of(Function->parameters(), Takes);
         });
}

bool LibraryOperand::mayKeepAddress(QualType Type) const {
  return any_of(T.Ways.partsOf(Type), [&](const Part &Inner) {
    if (const auto *Signature = Inner.Type->getAs<FunctionProtoType>())
      return Given.isPRValue() ||
             any_of(Signature->param_types(), [&](QualType Parameter) {
               return pointsInside(Parameter);
             });
    const CXXRecordDecl *Class = classOf(Inner.Type);
    if (!Class)
      return Inner.Type->isMemberPointerType();
    if (!isInStandardLibrary(*Class))
      return takesAddress(*Class);
    ClassRole Role = roleOf(Class);
    if (Role == ClassRole::Guard || Role == ClassRole::Handle)
      return false;
    if (Role == ClassRole::Unlisted)
      return any_of(Class->fields(), [&](const FieldDecl *Field) {
        return pointsInside(Field->getType());
      });
    return any_of(typeArgumentsOf(*Class), [&](QualType Element) {
      return pointsInside(Element) ||
             (Given.isPRValue() &&
              (isInside(Element) || Element->isVoidPointerType() ||
               Role == ClassRole::Box));
    });
  });
}

void LibraryOperand::check() {
  QualType Result = I.Result.getType();
  bool IsCopy = I.Result.isPRValue() && isInside(Result);
  if (I.Result.isGLValue() ? isInside(Result) : pointsInside(Result))
    T.followAddress(I.Call);
  else if (I.Result.isPRValue() && !IsCopy && mayKeepAddress(Result))
    doubtAddress(T, I.Call);

  // A member gives its own object to no one, but may give its elements.
  if (&Given == I.Object && Types.size() == 1)
    return;
  for (const Expr *Other : I.operands())
    if (Other != &Given && !isInside(objectTypeOf(*Other)) &&
        mayKeepAddress(Other->getType()))
      doubtAddress(T, I.Call);
}

bool checkAddressIn(Trace &T, const FunctionDecl &Definition,
                    const ParmVarDecl *Parameter, Node &At) {
  Body &In = T.Shared.Code.of(const_cast<FunctionDecl &>(Definition));
  Summary S = T.ask({Entry::Address, &In, {}, nullptr, Parameter});
  absorb(T, S, At, Definition);
  return S.ReturnsAddress;
}

static void checkCall(Trace &T, const Expr &Given, Node &Call) {
  Invocation I(Call);
  size_t Index = find(I.Arguments, &Given) - I.Arguments.begin();
  bool IsArgument = Index != I.Arguments.size();
  if (!IsArgument)
    I.Object = &Given;

  if (I.Function && isInStandardLibrary(*I.Function))
    return LibraryOperand(T, I, Given).check();
  if (I.Function && I.Function->isTrivial()) {
    if (!IsArgument)
      T.followAddress(Call);
  } else if (!I.Definition ||
             (IsArgument && Index >= I.Definition->getNumParams())) {
    doubtAddress(T, Call);
  } else if (checkAddressIn(T, *I.Definition,
                            IsArgument ? I.Definition->getParamDecl(Index)
                                       : nullptr,
                            Call)) {
    T.followAddress(Call);
  }
}

/// Whether \p Cast gives the bytes of its operand to `memcpy` or the like, as
/// the assignment of a class with an array in it does.
static bool isOperandOfMemoryFunction(const Node &Cast) {
  const auto *Call = dyn_cast<CallExpr>(Cast.Parent->S);
  const FunctionDecl *Callee = Call ? Call->getDirectCallee() : nullptr;
  return Callee &&
         llvm::is_contained({Builtin::BImemcmp, Builtin::BImemcpy,
                             Builtin::BImemmove, Builtin::BImemset},
                            Callee->getMemoryFunctionKind()) &&
         (!Call->getType()->isPointerType() ||
          discardsValue(*Cast.Parent->Parent));
}

static void checkCast(Trace &T, Node &N) {
  const auto &Cast = cast<CastExpr>(*N.S);
  switch (Cast.getCastKind()) {
  case CK_LValueToRValue:
  case CK_PointerToBoolean:
  case CK_ToVoid:
    return;
  case CK_DerivedToBase:
  case CK_UncheckedDerivedToBase:
    if (roleOf(classOf(objectTypeOf(Cast))) == ClassRole::SelfSharing)
      break;
    [[fallthrough]];
  case CK_ArrayToPointerDecay:
  case CK_NoOp:
  case CK_UserDefinedConversion:
    return T.followAddress(N);
  case CK_BitCast:
    if (N.Parent && isOperandOfMemoryFunction(N))
      return;
    break;
  default:
    break;
  }
  doubtAddress(T, N);
}

static void checkOperand(Trace &T, Node &N, Node &User) {
  const auto &Given = cast<Expr>(*N.S);
  const auto &E = cast<Expr>(*User.S);
  if (isa<CastExpr>(E))
    return checkCast(T, User);
  if (passesOn(E, Given) || isa<ArraySubscriptExpr>(E))
    return T.followAddress(User);
  if (isa<CallExpr, CXXConstructExpr>(E))
    return checkCall(T, Given, User);

  if (const auto *Member = dyn_cast<MemberExpr>(&E)) {
    const ValueDecl *Named = Member->getMemberDecl();
    if (Node *Call = callOfMember(User))
      checkCall(T, Given, *Call);
    else if (isa<FieldDecl>(Named) && !Named->getType()->isReferenceType())
      T.followAddress(User);
  } else if (const auto *Binary = dyn_cast<BinaryOperator>(&E)) {
    if (Binary->isAssignmentOp() && Binary->getRHS() == &Given)
      doubtAddress(T, User);
    else if (!Binary->isCommaOp() &&
             (E.isGLValue() || E.getType()->isPointerType()))
      T.followAddress(User);
  } else if (const auto *Unary = dyn_cast<UnaryOperator>(&E)) {
    if (!Unary->isPostfix())
      T.followAddress(User);
  } else if (const auto *Opaque = dyn_cast<OpaqueValueExpr>(&E)) {
    for (Node *Use : T.In.uses(Opaque))
      T.followAddress(*Use);
  } else if (const auto *Await = dyn_cast<CoroutineSuspendExpr>(&E)) {
    if (&Given != Await->getCommonExpr())
      return T.followAddress(User);
    for (Node *Use : T.In.uses(Await->getOpaqueValue()))
      T.followAddress(*Use);
  } else if (!isa<ArrayInitLoopExpr>(E)) {
    doubtAddress(T, User);
  }
}

void checkAddress(Trace &T, Node &N) {
  assert(T.isProof() && "a search follows no neighbours");
  const auto &E = cast<Expr>(*N.S);
  if (E.isPRValue() && !E.getType()->isPointerType())
    return;

  if (const VarDecl *Var = N.Initializes; Var && Var->hasLocalStorage())
    return T.merge(T.ask({Entry::Address, &T.In, {}, nullptr, Var}), N);
  if (N.Initializes || N.InitializesMember || !N.Parent)
    return doubtAddress(T, N);
  if (isa<Expr>(N.Parent->S))
    checkOperand(T, N, *N.Parent);
  else if (isa<ReturnStmt>(N.Parent->S) && T.In.function())
    T.Found.ReturnsAddress = true;
  else if (!discardsValue(*N.Parent))
    doubtAddress(T, N);
}

/// \p Use names a variable that points to a neighbour.
static void checkPointer(Trace &T, Node &Use) {
  Node *User = Use.Parent;
  while (User && isa<Expr>(User->S) && passesOn(*User->S, *Use.S))
    User = User->Parent;
  if (!User || !isa<Expr>(User->S))
    return doubtAddress(T, Use);

  const auto *Cast = dyn_cast<CastExpr>(User->S);
  const auto *Unary = dyn_cast<UnaryOperator>(User->S);
  const auto *Binary = dyn_cast<BinaryOperator>(User->S);
  if ((Cast && Cast->getCastKind() == CK_LValueToRValue) ||
      (Unary && Unary->isPostfix()))
    return T.followAddress(*User);
  bool IsUpdate =
      (Unary && Unary->isPrefix()) || (Binary && Binary->isAssignmentOp());
  if (!IsUpdate || !User->Parent || !discardsValue(*User->Parent))
    doubtAddress(T, Use);
}

void enterAddress(Trace &T) {
  const ValueDecl *Var = T.From.Variable;
  checkVariable(T, Var, T.In.Nodes.front());
  for (Node *Use : T.In.uses(Var)) {
    if (Var && Var->getType()->isPointerType())
      checkPointer(T, *Use);
    else
      T.followAddress(*Use);
  }
  if (const auto *Whole = dyn_cast_if_present<DecompositionDecl>(Var))
    for (const BindingDecl *Binding : bindingsOf(*Whole))
      for (Node *Use : T.In.uses(Binding))
        T.followAddress(*Use);
}

} // namespace must_elide
