//===- Bounds.cpp - MUST_ELIDE_FRAME --------------------------------------===//

#include "clang-plugin/deciding/Bounds.h"
#include "clang/AST/Attr.h"
#include "clang/AST/DeclTemplate.h"

using namespace clang;

namespace must_elide {

// It is kept as MUST_ELIDE_AWAITED is, with the number after this.
static constexpr llvm::StringLiteral BoundText = "must_elide.frame=";

void markBound(FunctionDecl &Function, uint64_t Bytes, SourceRange Range) {
  Function.addAttr(SwiftAttrAttr::Create(
      Function.getASTContext(), (BoundText + Twine(Bytes)).str(), Range));
}

Bound boundOf(const FunctionDecl &Function) {
  Bound Tightest;
  auto Tighten = [&](Bound By) {
    if (By.Bytes && (!Tightest.Bytes || By.Bytes < Tightest.Bytes))
      Tightest = By;
  };
  for (const FunctionDecl *D : Function.redecls()) {
    for (const SwiftAttrAttr *A : D->specific_attrs<SwiftAttrAttr>()) {
      StringRef Text = A->getAttribute();
      if (uint64_t Bytes = 0;
          Text.consume_front(BoundText) && !Text.getAsInteger(10, Bytes))
        Tighten({Bytes, A->getLocation()});
    }
  }
  // A specialisation has the marks of only one of its template's declarations.
  if (const FunctionTemplateDecl *Template = Function.getPrimaryTemplate();
      Template && Function.isTemplateInstantiation())
    Tighten(boundOf(*Template->getTemplatedDecl()));
  if (const auto *Method = dyn_cast<CXXMethodDecl>(&Function))
    for (const CXXMethodDecl *Overridden : Method->overridden_methods())
      Tighten(boundOf(*Overridden));
  return Tightest;
}

StringRef whyUnbounded(const FunctionDecl &Definition) {
  if (Definition.isMultiVersion())
    return "it has several versions; bound a function that calls it";
  const auto *Method = dyn_cast<CXXMethodDecl>(&Definition);
  bool NeedsDescriptor = Definition.isWeak() || (Method && Method->isVirtual());
  if (NeedsDescriptor && Definition.hasAttr<AlignedAttr>())
    return "it is virtual or weak, so a descriptor stands before its code, "
           "which then cannot be 'aligned'; remove that attribute";
  return {};
}

} // namespace must_elide
