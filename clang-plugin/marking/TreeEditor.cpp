//===- TreeEditor.cpp - Changing one use of a node ------------------------===//

#include "clang-plugin/marking/TreeEditor.h"
#include "clang-plugin/marking/CopyNode.h"
#include "clang/AST/ASTContext.h"
#include "clang/AST/DeclOpenMP.h"

using namespace clang;

namespace must_elide {

TreeEditor::TreeEditor(ASTContext &Context, Bodies &Code,
                       const Reachability &Reachable)
    : Context(Context) {
  llvm::DenseSet<const Stmt *> Seen;
  for (Decl *D : make_first_range(Reachable.reached()))
    for (const Node &N : Code.of(*D).Nodes)
      if (!Seen.insert(N.S).second)
        Shared.insert(N.S);
}

Stmt *TreeEditor::current(const Node &N) const {
  Stmt *New = Replaced.lookup(&N);
  return New ? New : N.S;
}

static CXXCtorInitializer *withInit(ASTContext &Context,
                                    const CXXCtorInitializer &Old, Expr &Init) {
  SourceLocation Left = Old.getLParenLoc(), Right = Old.getRParenLoc();
  if (Old.isBaseInitializer())
    return new (Context)
        CXXCtorInitializer(Context, Old.getTypeSourceInfo(),
                           Old.isBaseVirtual(), Left, &Init, Right, {});
  if (Old.isDelegatingInitializer())
    return new (Context) CXXCtorInitializer(Context, Old.getTypeSourceInfo(),
                                            Left, &Init, Right);
  if (Old.isMemberInitializer())
    return new (Context) CXXCtorInitializer(
        Context, Old.getMember(), Old.getMemberLocation(), Left, &Init, Right);
  return new (Context)
      CXXCtorInitializer(Context, Old.getIndirectMember(),
                         Old.getMemberLocation(), Left, &Init, Right);
}

/// \p N has no parent, so its declaration holds it.
bool TreeEditor::storeInOwner(Body &In, const Node &N, Stmt &New) {
  Stmt *Old = current(N);
  if (N.InitializesMember) {
    for (CXXCtorInitializer *&Init : cast<CXXConstructorDecl>(In.Owner).inits())
      if (Init->getInit() == Old)
        Init = withInit(Context, *Init, cast<Expr>(New));
  } else if (auto *Reduction = dyn_cast<OMPDeclareReductionDecl>(&In.Owner)) {
    if (Old == Reduction->getCombiner())
      Reduction->setCombiner(cast<Expr>(&New));
    else
      Reduction->setInitializer(cast<Expr>(&New),
                                Reduction->getInitializerKind());
  } else if (N.S != In.Root) {
    return false;
  } else if (FunctionDecl *Function = In.function()) {
    Function->setBody(&New);
  } else {
    cast<BlockDecl>(In.Owner).setBody(cast<CompoundStmt>(&New));
  }
  return true;
}

/// Stores \p New where \p N is held, if no other use is held there too.
bool TreeEditor::store(Body &In, const Node &N, Stmt &New) {
  if (N.Parent && (Shared.contains(N.Parent->S) || Replaced.contains(N.Parent)))
    return false;
  if (N.Holder) {
    assert(*N.Holder == current(N) && "another use has changed this holder");
    *N.Holder = &New;
    return true;
  }
  if (!N.Parent)
    return storeInOwner(In, N, New);

  // A captured statement follows its captures, and has no setter.
  auto *Captured = dyn_cast<CapturedStmt>(N.Parent->S);
  if (!Captured || *Captured->capture_init_end() != current(N) ||
      !isa<Expr>(New))
    return false;
  *Captured->capture_init_end() = cast<Expr>(&New);
  Captured->getCapturedDecl()->setBody(&New);
  return true;
}

bool TreeEditor::replace(Body &In, const Node &N, Stmt &New) {
  assert((!isa<Expr>(New) || Context.hasSameType(cast<Expr>(New).getType(),
                                                 cast<Expr>(N.S)->getType())) &&
         "marking changes no expression's type");
  SmallVector<std::pair<const Node *, Stmt *>> Path = {{&N, &New}};
  while (true) {
    auto [Child, Replacement] = Path.back();
    if (store(In, *Child, *Replacement))
      break;
    Stmt *Copy = Child->Parent && !Child->Initializes
                     ? copyNode(Context, *current(*Child->Parent),
                                *current(*Child), *Replacement)
                     : nullptr;
    if (!Copy)
      return false;
    Path.emplace_back(Child->Parent, Copy);
  }
  for (auto [Changed, Replacement] : Path)
    Replaced[Changed] = Replacement;
  return true;
}

} // namespace must_elide
