//===- Macros.cpp - Finding MUST_ELIDE and MUST_NOT_ELIDE -----------------===//

#include "clang-plugin/deciding/Macros.h"

using namespace clang;

namespace must_elide {

std::optional<MacroUse> MacroUse::match(const Node &N) {
  const auto *Comma = dyn_cast<BinaryOperator>(N.S);
  if (!Comma || !Comma->isCommaOp())
    return std::nullopt;
  const auto *Reference =
      dyn_cast<DeclRefExpr>(Comma->getLHS()->IgnoreParenCasts());
  const auto *Value =
      Reference ? dyn_cast<EnumConstantDecl>(Reference->getDecl()) : nullptr;
  if (!Value || cast<EnumDecl>(Value->getDeclContext())->getName() !=
                    "must_elide_request")
    return std::nullopt;
  return {{&N, Value->getName() == "always" ? Policy::Always : Policy::Never}};
}

void MacroUse::warnOfNoEffect(Diagnoser &Diagnose, const Twine &Why) const {
  Diagnose.policyWarning(
      cast<BinaryOperator>(Expansion->S)->getRHS()->getExprLoc(),
      Twine(Request == Policy::Always ? "MUST_ELIDE" : "MUST_NOT_ELIDE") +
          " has no effect: " + Why);
}

SmallVector<MacroUse, 1> macrosAround(const Node &Call) {
  SmallVector<MacroUse, 1> Macros;
  for (const Node *N = &Call; N->Parent && yieldsObjectOf(*N->Parent->S, *N->S);
       N = N->Parent)
    if (std::optional<MacroUse> Macro = MacroUse::match(*N->Parent))
      Macros.push_back(*Macro);
  return Macros;
}

} // namespace must_elide
