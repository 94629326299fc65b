//===- PlainData.cpp - Expressions that hold no code ----------------------===//

#include "clang-plugin/code/PlainData.h"
#include "clang/AST/ExprCXX.h"

using namespace clang;

namespace must_elide {

/// Whether all that \p Name stands for is a number that is known by now.
static bool namesNumber(const DeclRefExpr &Name) {
  const auto *Var = dyn_cast<VarDecl>(Name.getDecl());
  if (!Var || Name.isNonOdrUse() != NOUR_Constant)
    return isa<EnumConstantDecl>(Name.getDecl());
  // The type does not tell, as an integer can be made to hold an address.
  const APValue *Value =
      Var->getAnyInitializer(Var) ? Var->evaluateValue() : nullptr;
  return Value && (Value->isInt() || Value->isFloat());
}

/// Whether \p E is plain data if its operands are, which this adds to \p Left.
static bool isPlainNode(const Expr &E, SmallVectorImpl<const Expr *> &Left) {
  if (isa<IntegerLiteral, FloatingLiteral, ImaginaryLiteral, CharacterLiteral,
          StringLiteral, CXXBoolLiteralExpr, CXXNullPtrLiteralExpr, GNUNullExpr,
          EmbedExpr>(E))
    return true;
  // The bound of an array may call a function, and so may a destructor.
  QualType Type = E.getType();
  if (Type.isNull() || Type->isVariablyModifiedType() ||
      Type.isDestructedType())
    return false;
  // This may need a vtable.
  if (isa<CXXDynamicCastExpr>(E))
    return false;
  if (isa<ImplicitValueInitExpr, CXXScalarValueInitExpr>(E))
    return true;
  if (const auto *Name = dyn_cast<DeclRefExpr>(&E))
    return namesNumber(*Name);
  if (const auto *Trait = dyn_cast<UnaryExprOrTypeTraitExpr>(&E))
    return !Trait->getTypeOfArgument()->isVariablyModifiedType();

  if (const auto *Default = dyn_cast<CXXDefaultInitExpr>(&E))
    Left.push_back(Default->getExpr());
  else if (const auto *List = dyn_cast<InitListExpr>(&E))
    Left.push_back(List->getArrayFiller());
  else if (!isa<CastExpr, ParenExpr, UnaryOperator, BinaryOperator,
                ConditionalOperator, ConstantExpr,
                SubstNonTypeTemplateParmExpr>(E))
    return false;
  for (const Stmt *Operand : E.children())
    Left.push_back(cast_if_present<Expr>(Operand));
  return true;
}

bool isPlainData(const Expr *E) {
  // A chain of operators can be too deep for recursion.
  SmallVector<const Expr *> Left = {E};
  while (!Left.empty())
    if (const Expr *Next = Left.pop_back_val();
        Next && !isPlainNode(*Next, Left))
      return false;
  return true;
}

} // namespace must_elide
