//===- Macros.cpp - Finding MUST_ELIDE and MUST_NOT_ELIDE -----------------===//

#include "clang-plugin/deciding/Macros.h"
#include "clang/AST/DeclTemplate.h"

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

/// The call to `must_elide_address` on the left of \p S, if that is the comma
/// of a MUST_ELIDE_IN.
static const CallExpr *storageAddressIn(const Stmt &S) {
  const auto *Comma = dyn_cast<BinaryOperator>(&S);
  if (!Comma || !Comma->isCommaOp())
    return nullptr;
  const auto *Call = dyn_cast<CallExpr>(Comma->getLHS()->IgnoreParenCasts());
  const FunctionDecl *Callee = Call ? Call->getDirectCallee() : nullptr;
  const TemplateArgumentList *Arguments =
      Callee ? Callee->getTemplateSpecializationArgs() : nullptr;
  return Arguments && Callee->getIdentifier() &&
                 Callee->getName() == "must_elide_address" &&
                 Callee->getDeclContext()
                     ->getRedeclContext()
                     ->isTranslationUnit()
             ? Call
             : nullptr;
}

bool MacroUse::givesStorage() const {
  const Node *Parens = Expansion->Parent;
  return Parens && Parens->Parent && storageAddressIn(*Parens->Parent->S);
}

void MacroUse::warnOfNoEffect(Diagnoser &Diagnose, const Twine &Why) const {
  StringRef Name = Request == Policy::Always ? "MUST_ELIDE" : "MUST_NOT_ELIDE";
  Diagnose.policyWarning(
      cast<BinaryOperator>(Expansion->S)->getRHS()->getExprLoc(),
      (givesStorage() ? "MUST_ELIDE_IN" : Name) + " has no effect: " + Why);
}

/// The node of \p Part in this use of \p Whole, which may be one of several.
static const Node &nodeWithin(const Body &In, const Node &Whole,
                              const Stmt &Part) {
  auto Found = find_if(llvm::drop_begin(In.Nodes, Whole.Index),
                       [&](const Node &N) { return N.S == &Part; });
  assert(Found != In.Nodes.end() && "the part is evaluated with the whole");
  return *Found;
}

GivenStorageUse MacroUse::storage(const Body &In) const {
  assert(givesStorage() && "only MUST_ELIDE_IN has storage");
  const Node &Comma = *Expansion->Parent->Parent;
  const CallExpr &Address = *storageAddressIn(*Comma.S);
  const TemplateArgument &Bytes =
      Address.getDirectCallee()->getTemplateSpecializationArgs()->get(0);
  return {&nodeWithin(In, Comma, Address),
          Bytes.getAsIntegral().getZExtValue()};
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
