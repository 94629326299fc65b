//===- Signatures.cpp - What an indirect call can reach -------------------===//

#include "clang-plugin/recording/Signatures.h"
#include "clang/AST/ASTContext.h"
#include "clang/AST/DeclTemplate.h"

using namespace clang;

namespace must_elide {

/// Leaves out `noexcept`, which a pointer may drop.
static std::string spell(const FunctionProtoType &Type, bool IsMember) {
  std::string Text = Type.getReturnType().getCanonicalType().getAsString();
  Text += IsMember ? " (::*)(" : " (*)(";
  llvm::ListSeparator Comma;
  for (QualType Parameter : Type.getParamTypes())
    Text += StringRef(Comma).str() +
            Parameter.getCanonicalType().getUnqualifiedType().getAsString();
  return Text + ")";
}

std::string Signatures::signatureOf(const CallTarget &Indirect) {
  if (const auto *Method =
          dyn_cast_if_present<CXXMethodDecl>(Indirect.Function);
      Method && Method->isVirtual())
    return symbolOf(*Method);
  return Indirect.Type ? spell(*Indirect.Type, Indirect.Class) : "";
}

/// What runs when \p Named is called. A lambda converts to a function that
/// only calls its operator.
static const FunctionDecl *codeOf(const FunctionDecl &Named) {
  const auto *Method = dyn_cast<CXXMethodDecl>(&Named);
  if (!Method || !Method->isLambdaStaticInvoker())
    return &Named;
  CXXMethodDecl *Operator = Method->getParent()->getLambdaCallOperator();
  FunctionTemplateDecl *Generic = Operator->getDescribedFunctionTemplate();
  void *Position = nullptr;
  return Generic
             ? Generic->findSpecialization(
                   Named.getTemplateSpecializationArgs()->asArray(), Position)
             : Operator;
}

void Signatures::add(const std::string &Signature, const FunctionDecl &Target,
                     std::vector<Record> &Into) {
  std::string Symbol = symbolOf(Target);
  Targets.insert(Target.getCanonicalDecl());
  if (Recorded.insert(Signature + Symbol).second)
    Into.push_back(
        Record("Target").text("Signature", Signature).text("Symbol", Symbol));
}

void Signatures::findTargets(const Body &B,
                             llvm::function_ref<bool(QualType)> IsWanted,
                             std::vector<Record> &Into) {
  if (const auto *Method = dyn_cast<CXXMethodDecl>(&B.Owner);
      Method && Method->isVirtual() && IsWanted(Method->getReturnType())) {
    SmallVector<const CXXMethodDecl *> Overridden = {Method};
    while (!Overridden.empty()) {
      const CXXMethodDecl *Named = Overridden.pop_back_val();
      add(symbolOf(*Named), *Method, Into);
      append_range(Overridden, Named->overridden_methods());
    }
  }

  // A call comes before its callee.
  llvm::SmallPtrSet<const Stmt *, 16> Callees;
  for (const Node &N : B.Nodes) {
    if (const auto *Call = dyn_cast<CallExpr>(N.S))
      Callees.insert(Call->getCallee()->IgnoreParenImpCasts());
    const auto *Reference = dyn_cast<DeclRefExpr>(N.S);
    const auto *Named =
        Reference ? dyn_cast<FunctionDecl>(Reference->getDecl()) : nullptr;
    if (!Named || Callees.contains(Reference) ||
        !IsWanted(Named->getReturnType()))
      continue;
    const auto *Method = dyn_cast<CXXMethodDecl>(Named);
    if (const FunctionDecl *Target = codeOf(*Named))
      add(spell(*Named->getType()->castAs<FunctionProtoType>(),
                Method && Method->isImplicitObjectMemberFunction()),
          *Target, Into);
  }
}

} // namespace must_elide
