//===- Aggregate.cpp - Which initialiser goes to which member -------------===//

#include "clang-plugin/code/Aggregate.h"
#include "clang/AST/ExprCXX.h"

using namespace clang;

namespace must_elide {

Aggregate::Aggregate(const Expr &Whole) {
  SmallVector<const Expr *> Values;
  const FieldDecl *OfUnion = nullptr;
  if (const auto *Braces = dyn_cast<InitListExpr>(&Whole)) {
    append_range(Values, Braces->inits());
    Filler = Braces->getArrayFiller();
    OfUnion = Braces->getInitializedFieldInUnion();
  } else if (const auto *Parens = dyn_cast<CXXParenListInitExpr>(&Whole)) {
    append_range(Values, Parens->getInitExprs());
    Filler = Parens->getArrayFiller();
    OfUnion = Parens->getInitializedFieldInUnion();
  } else {
    append_range(Values, cast<LambdaExpr>(Whole).capture_inits());
  }

  SmallVector<const FieldDecl *> Members;
  const CXXRecordDecl *Class = Whole.getType()->getAsCXXRecordDecl();
  const auto *Braces = dyn_cast<InitListExpr>(&Whole);
  if (OfUnion) {
    Members.push_back(OfUnion);
  } else if (Class && !(Braces && Braces->isTransparent())) {
    Members.resize(Class->getNumBases());
    for (const FieldDecl *Field : Class->fields())
      if (!Field->isUnnamedBitField())
        Members.push_back(Field);
  }
  Members.resize(Values.size());
  for (auto [Member, Value] : zip(Members, Values))
    if (Value)
      Inits.emplace_back(Member, Value);
}

} // namespace must_elide
