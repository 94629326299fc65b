//===- Body.cpp - The code of one function, as code generation sees it ----===//

#include "clang-plugin/Body.h"
#include "clang-plugin/Marker.h"
#include "clang/AST/ASTContext.h"
#include "clang/AST/Attr.h"
#include "clang/AST/ExprCXX.h"
#include "clang/AST/StmtCXX.h"

using namespace clang;

namespace must_elide {

bool Block::isWithin(const Block *Outer) const {
  const Block *B = this;
  while (B && B != Outer)
    B = B->Parent;
  return B;
}

class Body::Builder {
public:
  explicit Builder(Body &B) : B(B), Current(newBlock(nullptr, nullptr)) {}
  void build();

private:
  /// A statement to walk. Work is queued, as expressions can be very deep.
  struct Item {
    Stmt *S;
    Stmt **Holder;
    Node *Parent;
    Block *In;
    const VarDecl *Initializes = nullptr;
    bool InitializesMember = false;
    /// S is the statement of In.
    bool OpensBlock = false;
  };

  Block *newBlock(Block *Parent, Stmt **Statement) {
    return &B.Blocks.emplace_back(Block{Parent, Statement});
  }
  Item &add(Stmt *S, Stmt **Holder = nullptr) {
    return Children.emplace_back(Item{S, Holder, Visiting, Current});
  }
  void addBlock(Stmt *&S, Stmt **Statement) {
    Item &I = add(S, &S);
    I.In = newBlock(Current, Statement);
    I.OpensBlock = true;
  }
  void addVariable(VarDecl &Var);
  void addControlFlow(Stmt &S, const Stmt *Loop, const Stmt *Init);
  void addSwitch(SwitchStmt &Switch);
  bool addExpressionChildren(Expr &E);
  void addChildren(Stmt &S);
  void visit(const Item &I);
  void recordUse(Node &N);
  void resolveJump(const Node &From, const Node &To);
  void resolveJumps();

  Body &B;
  Block *Current;
  Node *Visiting = nullptr;
  SmallVector<Item> Children;
  llvm::SmallPtrSet<const OpaqueValueExpr *, 8> Bound;
};

void Body::Builder::addVariable(VarDecl &Var) {
  B.Locals[&Var] = {Current, static_cast<unsigned>(B.Nodes.size())};
  if (Expr *Init = Var.getInit())
    add(Init, Var.getInitAddress()).Initializes = &Var;
  if (auto *Decomposed = dyn_cast<DecompositionDecl>(&Var))
    for (BindingDecl *Binding : Decomposed->bindings())
      if (Binding->getBinding())
        if (VarDecl *Holding = Binding->getHoldingVar())
          addVariable(*Holding);
}

/// Adds the parts of loop \p S, whose body is \p Loop. All but \p Init are
/// evaluated once an iteration.
void Body::Builder::addControlFlow(Stmt &S, const Stmt *Loop,
                                   const Stmt *Init) {
  Block *Outer = Current;
  Block *Iteration = newBlock(Outer, nullptr);
  const auto *Range = dyn_cast<CXXForRangeStmt>(&S);
  for (Stmt *&Child : S.children()) {
    bool Once = Child == Init || (Range && (Child == Range->getRangeStmt() ||
                                            Child == Range->getBeginStmt() ||
                                            Child == Range->getEndStmt()));
    Current = Once ? Outer : Iteration;
    if (Child == Loop)
      addBlock(Child, &Child);
    else
      add(Child, &Child);
  }
}

static bool containsCall(const Stmt *S) {
  return S && (isa<CallExpr, CXXConstructExpr, CXXDefaultInitExpr>(S) ||
               isa<InitListExpr>(S) || any_of(S->children(), containsCall));
}

// A switch jumps into its body, so the body's scope goes around the whole
// statement, unless that would take in calls of the block outside.
void Body::Builder::addSwitch(SwitchStmt &Switch) {
  bool HeaderCalls = any_of(Switch.children(), [&](const Stmt *Child) {
    return Child != Switch.getBody() && containsCall(Child);
  });
  for (Stmt *&Child : Switch.children()) {
    if (Child == Switch.getBody())
      addBlock(Child, HeaderCalls ? nullptr : Visiting->Holder);
    else
      add(Child, &Child);
  }
}

/// Returns false if the children of \p E are just what Clang lists.
bool Body::Builder::addExpressionChildren(Expr &E) {
  if (auto *Suspend = dyn_cast<CoroutineSuspendExpr>(&E)) {
    // The operand, which comes first, is also a part of the awaiter.
    Bound.insert(Suspend->getOpaqueValue());
    for (Stmt *&Child : llvm::drop_begin(Suspend->children()))
      add(Child, &Child);
  } else if (auto *Argument = dyn_cast<CXXDefaultArgExpr>(&E)) {
    add(Argument->getExpr());
  } else if (auto *Init = dyn_cast<CXXDefaultInitExpr>(&E)) {
    add(Init->getExpr());
  } else if (auto *Lambda = dyn_cast<LambdaExpr>(&E)) {
    for (Expr *Capture : Lambda->capture_inits())
      add(Capture);
  } else if (auto *Opaque = dyn_cast<OpaqueValueExpr>(&E)) {
    if (Bound.insert(Opaque).second)
      add(Opaque->getSourceExpr());
  } else if (auto *Pseudo = dyn_cast<PseudoObjectExpr>(&E)) {
    for (Expr *Semantic : Pseudo->semantics())
      add(Semantic);
  } else if (auto *Statements = dyn_cast<StmtExpr>(&E)) {
    // Its value outlives it, so it is no block.
    add(Statements->getSubStmt()).OpensBlock = true;
  } else if (auto *Typeid = dyn_cast<CXXTypeidExpr>(&E)) {
    return !Typeid->isPotentiallyEvaluated();
  } else if (auto *Trait = dyn_cast<UnaryExprOrTypeTraitExpr>(&E)) {
    return !Trait->getTypeOfArgument()->isVariableArrayType();
  } else {
    if (auto *Elvis = dyn_cast<BinaryConditionalOperator>(&E))
      Bound.insert(Elvis->getOpaqueValue());
    else if (auto *List = dyn_cast<InitListExpr>(&E))
      add(List->getArrayFiller());
    else if (auto *Parens = dyn_cast<CXXParenListInitExpr>(&E))
      add(Parens->getArrayFiller());
    else if (auto *Call = dyn_cast<CallExpr>(&E))
      Marker::unmark(*Call);
    return isa<CXXNoexceptExpr>(E);
  }
  return true;
}

void Body::Builder::addChildren(Stmt &S) {
  if (auto *E = dyn_cast<Expr>(&S); E && addExpressionChildren(*E))
    return;
  if (auto *Decls = dyn_cast<DeclStmt>(&S)) {
    for (Decl *D : Decls->decls())
      if (auto *Var = dyn_cast<VarDecl>(D))
        addVariable(*Var);
  } else if (auto *If = dyn_cast<IfStmt>(&S)) {
    std::optional<Stmt *> Kept =
        If->getNondiscardedCase(B.Owner.getASTContext());
    for (Stmt *&Child : If->children()) {
      if (Child != If->getThen() && Child != If->getElse())
        add(Child, &Child);
      else if (!Kept || Kept == Child)
        addBlock(Child, &Child);
    }
  } else if (auto *For = dyn_cast<ForStmt>(&S)) {
    addControlFlow(S, For->getBody(), For->getInit());
  } else if (auto *Range = dyn_cast<CXXForRangeStmt>(&S)) {
    addControlFlow(S, Range->getBody(), Range->getInit());
  } else if (auto *While = dyn_cast<WhileStmt>(&S)) {
    addControlFlow(S, While->getBody(), nullptr);
  } else if (auto *Do = dyn_cast<DoStmt>(&S)) {
    addControlFlow(S, Do->getBody(), nullptr);
  } else if (auto *Switch = dyn_cast<SwitchStmt>(&S)) {
    addSwitch(*Switch);
  } else if (auto *Return = dyn_cast<CoreturnStmt>(&S)) {
    // Any other operand is an argument of the call to the promise.
    if (Expr *Operand = Return->getOperand();
        Operand && Operand->getType()->isVoidType())
      add(Operand);
    add(Return->getPromiseCall());
  } else if (auto *Captured = dyn_cast<CapturedStmt>(&S)) {
    Current = newBlock(Current, nullptr);
    add(Captured->getCapturedStmt());
  } else {
    for (Stmt *&Child : S.children())
      add(Child, &Child);
  }
}

void Body::Builder::recordUse(Node &N) {
  if (isa<CXXThisExpr>(N.S))
    B.Uses[nullptr].push_back(&N);
  else if (isa<OpaqueValueExpr>(N.S))
    B.Uses[N.S].push_back(&N);
  else if (auto *Reference = dyn_cast<DeclRefExpr>(N.S)) {
    const ValueDecl *D = Reference->getDecl();
    if (const auto *Binding = dyn_cast<BindingDecl>(D))
      D = Binding->getDecomposedDecl();
    if (isa_and_present<VarDecl>(D))
      B.Uses[D].push_back(&N);
  }
}

void Body::Builder::visit(const Item &I) {
  Current = I.In;
  if (isa<CompoundStmt>(I.S) && !I.OpensBlock)
    Current = newBlock(Current, I.Holder);
  Visiting = &B.Nodes.emplace_back(Node{I.S, I.Holder, I.Parent, Current,
                                        I.Initializes, I.InitializesMember,
                                        static_cast<unsigned>(B.Nodes.size())});
  B.NodeOf[I.S] = Visiting;
  recordUse(*Visiting);
  addChildren(*I.S);
}

void Body::Builder::resolveJump(const Node &From, const Node &To) {
  for (Block *Entered = To.In; !From.In->isWithin(Entered);
       Entered = Entered->Parent)
    Entered->Statement = nullptr;
  if (To.Index < From.Index) {
    B.LoopLabels.push_back(To.Index);
    B.LastBackwardJump = std::max(B.LastBackwardJump, From.Index);
  }
}

void Body::Builder::resolveJumps() {
  for (const Node &N : B.Nodes) {
    if (auto *Goto = dyn_cast<GotoStmt>(N.S)) {
      if (Node *Label = B.nodeOf(Goto->getLabel()->getStmt()))
        resolveJump(N, *Label);
    } else if (auto *Switch = dyn_cast<SwitchStmt>(N.S)) {
      for (SwitchCase *Case = Switch->getSwitchCaseList(); Case;
           Case = Case->getNextSwitchCase())
        if (Node *Label = B.nodeOf(Case))
          resolveJump(*B.nodeOf(Switch->getBody()), *Label);
    } else if (auto *Attributed = dyn_cast<AttributedStmt>(N.S);
               Attributed &&
               hasSpecificAttr<MustTailAttr>(Attributed->getAttrs())) {
      // No cleanup may follow a guaranteed tail call.
      for (Block *Left = N.In; Left; Left = Left->Parent)
        Left->Statement = nullptr;
    } else if (auto *Address = dyn_cast<AddrLabelExpr>(N.S)) {
      // A computed jump can come from anywhere, and runs no cleanups.
      for (Block &Any : B.Blocks)
        Any.Statement = nullptr;
      if (Node *Label = B.nodeOf(Address->getLabel()->getStmt()))
        resolveJump(B.Nodes.back(), *Label);
    }
  }
}

void Body::Builder::build() {
  if (auto *Var = dyn_cast<VarDecl>(&B.Owner)) {
    addVariable(*Var);
  } else {
    if (auto *Constructor = dyn_cast<CXXConstructorDecl>(&B.Owner))
      for (CXXCtorInitializer *Init : Constructor->inits())
        add(Init->getInit()).InitializesMember = true;
    B.Root = B.Owner.getBody();
    add(B.Root, B.function() ? &B.Root : nullptr);
  }

  SmallVector<Item> Stack;
  while (true) {
    append_range(Stack, reverse(Children));
    Children.clear();
    if (Stack.empty())
      break;
    if (Item Next = Stack.pop_back_val(); Next.S)
      visit(Next);
  }
  resolveJumps();
}

Body::Body(Decl &Owner) : Owner(Owner) { Builder(*this).build(); }

CoroutineBodyStmt *Body::coroutine() const {
  return dyn_cast_if_present<CoroutineBodyStmt>(Root);
}

ArrayRef<Node *> Body::uses(const void *Entity) const {
  auto Found = Uses.find(Entity);
  return Found == Uses.end() ? ArrayRef<Node *>() : Found->second;
}

bool Body::outlives(const VarDecl &Var, const Node &Call) const {
  const Local &Declared = Locals.at(&Var);
  if (!Declared.In->isWithin(Call.In))
    return true;
  return Call.Index < LastBackwardJump &&
         any_of(
             LoopLabels,
             [&](unsigned Label) {
               return Declared.Index <= Label && Label < Call.Index;
             });
}

Body &Bodies::of(Decl &Owner) {
  std::unique_ptr<Body> &B = Built[&Owner];
  if (!B)
    B = std::make_unique<Body>(Owner);
  return *B;
}

FunctionDecl *definitionOf(const FunctionDecl *F) {
  const FunctionDecl *Definition = nullptr;
  if (!F || !F->getBody(Definition) || Definition->isInvalidDecl() ||
      Definition->isDependentContext())
    return nullptr;
  return const_cast<FunctionDecl *>(Definition);
}

QualType typeOf(const TypeDecl &D) {
  return D.getASTContext().getTypeDeclType(&D);
}

bool passesOn(const Stmt &Parent, const Stmt &Child) {
  if (const auto *Cast = dyn_cast<CastExpr>(&Parent))
    return llvm::is_contained(
        {CK_NoOp, CK_ConstructorConversion, CK_UserDefinedConversion},
        Cast->getCastKind());
  if (const auto *Choice = dyn_cast<ConditionalOperator>(&Parent))
    return &Child != Choice->getCond();
  if (const auto *Binary = dyn_cast<BinaryOperator>(&Parent))
    return Binary->isCommaOp() && &Child == Binary->getRHS();
  if (const auto *List = dyn_cast<InitListExpr>(&Parent))
    return List->isTransparent();
  return isa<ParenExpr, FullExpr, CXXBindTemporaryExpr, CXXDefaultArgExpr,
             CXXDefaultInitExpr, CXXRewrittenBinaryOperator>(Parent);
}

} // namespace must_elide
