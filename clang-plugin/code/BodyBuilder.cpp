//===- BodyBuilder.cpp - Walking all code that a function evaluates -------===//

#include "clang-plugin/Compat.h"
#include "clang-plugin/code/Body.h"
#include "clang-plugin/code/HiddenCode.h"
#include "clang-plugin/code/PlainData.h"
#include "clang/AST/ASTContext.h"
#include "clang/AST/Attr.h"
#include "clang/AST/DeclOpenMP.h"
#include "clang/AST/StmtOpenMP.h"

using namespace clang;

namespace must_elide {

class Body::Builder {
public:
  explicit Builder(Body &B) : B(B), Current(newBlock(nullptr)) {}
  void build();

private:
  /// A statement to walk. Work is queued, as expressions can be very deep.
  struct Item {
    Stmt *S;
    Stmt **Holder;
    Node *Parent;
    Block *In;
    const VarDecl *Initializes = nullptr;
    const CXXCtorInitializer *InitializesMember = nullptr;
    /// S opens no block of its own.
    bool IsBare = false;
    /// S is the statement of In.
    bool IsBlock = false;
  };

  Block *newBlock(Block *Parent) {
    return &B.Blocks.emplace_back(Block{Parent});
  }
  Item &add(Stmt *S, Stmt **Holder = nullptr) {
    return Pending.emplace_back(Item{S, Holder, Visiting, Current});
  }
  Item &addBlock(Stmt *&S) {
    Item &I = add(S, &S);
    I.In = newBlock(Current);
    I.IsBare = I.IsBlock = true;
    return I;
  }
  void addHidden(const HiddenCode &Code);
  void addVariable(VarDecl &Var);
  void addControlFlow(Stmt &S, const Stmt *Loop, const Stmt *Init);
  void addSwitch(SwitchStmt &Switch);
  void addElements(InitListExpr &Array);
  bool addExpressionChildren(Expr &E);
  void addChildren(Stmt &S);
  void visit(const Item &I);
  void recordUse(Node &N);
  void resolveJump(const Node &From, const Node &To);
  void resolveComputedJump(const AddrLabelExpr &To);
  void resolveJumps();

  Body &B;
  Block *Current;
  Node *Visiting = nullptr;
  /// A stack. Those on top are the children of Visiting, as yet in reverse.
  SmallVector<Item> Pending;
  llvm::SmallPtrSet<const OpaqueValueExpr *, 8> Bound;
  llvm::SmallPtrSet<const Stmt *, 2> ArrayBounds;
};

void Body::Builder::addHidden(const HiddenCode &Code) {
  if (Code.Variable)
    addVariable(*Code.Variable);
  // A bound is evaluated once, however many types name it.
  else if (!Code.IsArrayBound || ArrayBounds.insert(Code.S).second)
    add(Code.S, Code.Holder);
}

void Body::Builder::addVariable(VarDecl &Var) {
  B.Locals[&Var] = {Current, static_cast<unsigned>(B.Nodes.size())};
  for (const HiddenCode &Code : findHiddenCode(Var.getType()))
    addHidden(Code);
  if (Expr *Init = Var.getInit())
    add(Init, Var.getInitAddress()).Initializes = &Var;
  // What holds a global binding is a global, and has a Body of its own.
  if (auto *Decomposed = dyn_cast<DecompositionDecl>(&Var);
      Decomposed && !Var.isFileVarDecl())
    for (BindingDecl *Binding : bindingsOf(*Decomposed))
      if (Binding->getBinding())
        if (VarDecl *Holding = Binding->getHoldingVar())
          addVariable(*Holding);
}

/// Adds the parts of loop \p S, whose body is \p Loop. All but \p Init are
/// evaluated once an iteration.
void Body::Builder::addControlFlow(Stmt &S, const Stmt *Loop,
                                   const Stmt *Init) {
  Block *Outer = Current;
  Block *Iteration = newBlock(Outer);
  const auto *Range = dyn_cast<CXXForRangeStmt>(&S);
  for (Stmt *&Child : S.children()) {
    bool Once = Child == Init || (Range && (Child == Range->getRangeStmt() ||
                                            Child == Range->getBeginStmt() ||
                                            Child == Range->getEndStmt()));
    Current = Once ? Outer : Iteration;
    if (Child == Loop)
      addBlock(Child);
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
    if (Child != Switch.getBody()) {
      add(Child, &Child);
      continue;
    }
    Item &Cases = addBlock(Child);
    Cases.IsBlock = false;
    Cases.In->Statement = HeaderCalls ? nullptr : Visiting;
  }
}

// An array can have millions of elements, so plain data gets no nodes.
void Body::Builder::addElements(InitListExpr &Array) {
  if (!isPlainData(Array.getArrayFiller()))
    add(Array.getArrayFiller());
  for (Stmt *&Element : Array.children())
    if (!isPlainData(cast_if_present<Expr>(Element)))
      add(Element, &Element);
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
  } else if (auto *Indexed = dyn_cast<PackIndexingExpr>(&E)) {
    add(Indexed->getSelectedExpr());
  } else if (auto *Lambda = dyn_cast<LambdaExpr>(&E)) {
    for (Stmt *&Capture : Lambda->children())
      if (Capture != Lambda->getBody())
        add(Capture, &Capture);
  } else if (auto *Opaque = dyn_cast<OpaqueValueExpr>(&E)) {
    if (Bound.insert(Opaque).second)
      add(Opaque->getSourceExpr());
  } else if (auto *Pseudo = dyn_cast<PseudoObjectExpr>(&E)) {
    for (Stmt *&Semantic : llvm::drop_begin(Pseudo->children()))
      add(Semantic, &Semantic);
  } else if (auto *Statements = dyn_cast<StmtExpr>(&E)) {
    // Its value outlives it, so it is no block.
    Stmt *&Inner = *Statements->children().begin();
    add(Inner, &Inner).IsBare = true;
  } else if (auto *Typeid = dyn_cast<CXXTypeidExpr>(&E)) {
    return !Typeid->isPotentiallyEvaluated();
  } else if (auto *Trait = dyn_cast<UnaryExprOrTypeTraitExpr>(&E)) {
    return Trait->isArgumentType() ||
           !Trait->getTypeOfArgument()->isVariableArrayType();
  } else if (isa<InitListExpr>(E) && E.getType()->isArrayType()) {
    addElements(cast<InitListExpr>(E));
  } else {
    if (auto *Elvis = dyn_cast<BinaryConditionalOperator>(&E))
      Bound.insert(Elvis->getOpaqueValue());
    else if (auto *List = dyn_cast<InitListExpr>(&E))
      add(List->getArrayFiller());
    else if (auto *Parens = dyn_cast<CXXParenListInitExpr>(&E))
      add(Parens->getArrayFiller());
    return isa<CXXNoexceptExpr>(E);
  }
  return true;
}

void Body::Builder::addChildren(Stmt &S) {
  for (const HiddenCode &Code : findHiddenCode(S))
    addHidden(Code);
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
        addBlock(Child);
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
    for (Stmt *&Child : Return->children())
      if (Child && (Child == Return->getPromiseCall() ||
                    cast<Expr>(Child)->getType()->isVoidType()))
        add(Child, &Child);
  } else if (auto *Captured = dyn_cast<CapturedStmt>(&S)) {
    // OpenMP gives meaning to the shape of the statement, so no scope goes
    // round it.
    Current = newBlock(Current);
    add(Captured->getCapturedStmt()).IsBare = true;
  } else {
    if (auto *Catch = dyn_cast<CXXCatchStmt>(&S))
      if (VarDecl *Caught = Catch->getExceptionDecl())
        addVariable(*Caught);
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
    if (isa<VarDecl, BindingDecl>(D))
      B.Uses[D].push_back(&N);
    if (const auto *Binding = dyn_cast<BindingDecl>(D);
        Binding && Binding->getBinding() && Binding->getHoldingVar())
      B.Uses[Binding->getHoldingVar()].push_back(&N);
  }
}

void Body::Builder::visit(const Item &I) {
  assert((!I.Holder || *I.Holder == I.S) &&
         "marking would overwrite another statement");
  Current = I.In;
  bool OpensBlock = isa<CompoundStmt>(I.S) && !I.IsBare;
  if (OpensBlock)
    Current = newBlock(Current);
  Visiting = &B.Nodes.emplace_back(Node{I.S, I.Holder, I.Parent, Current,
                                        I.Initializes, I.InitializesMember,
                                        static_cast<unsigned>(B.Nodes.size())});
  if (OpensBlock || I.IsBlock)
    Current->Statement = Visiting;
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

// Such a jump can come from anywhere, and runs no cleanups.
void Body::Builder::resolveComputedJump(const AddrLabelExpr &To) {
  for (Block &Any : B.Blocks)
    Any.Statement = nullptr;
  if (Node *Label = B.nodeOf(To.getLabel()->getStmt()))
    resolveJump(B.Nodes.back(), *Label);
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
      resolveComputedJump(*Address);
    } else if (auto *Asm = dyn_cast<GCCAsmStmt>(N.S)) {
      for (const AddrLabelExpr *Label : Asm->labels())
        resolveComputedJump(*Label);
    }
  }
}

void Body::Builder::build() {
  if (auto *Var = dyn_cast<VarDecl>(&B.Owner)) {
    addVariable(*Var);
  } else if (auto *Reduction = dyn_cast<OMPDeclareReductionDecl>(&B.Owner)) {
    add(Reduction->getCombiner());
    if (Reduction->getInitializerKind() == OMPDeclareReductionInitKind::Call)
      add(Reduction->getInitializer());
    else
      addVariable(*cast<VarDecl>(
          cast<DeclRefExpr>(Reduction->getInitPriv())->getDecl()));
  } else {
    if (FunctionDecl *Function = B.function())
      for (ParmVarDecl *Parameter : Function->parameters())
        for (const HiddenCode &Code :
             findHiddenCode(Parameter->getOriginalType()))
          addHidden(Code);
    if (auto *Constructor = dyn_cast<CXXConstructorDecl>(&B.Owner))
      for (CXXCtorInitializer *Init : Constructor->inits())
        add(Init->getInit()).InitializesMember = Init;
    B.Root = B.Owner.getBody();
    add(B.Root);
  }

  for (size_t Ordered = 0; !Pending.empty();) {
    std::reverse(Pending.begin() + Ordered, Pending.end());
    Item Next = Pending.pop_back_val();
    Ordered = Pending.size();
    if (Next.S)
      visit(Next);
  }
  resolveJumps();
}

Body::Body(Decl &Owner) : Owner(Owner) {
  assert(
      (isa<FunctionDecl, VarDecl, BlockDecl, OMPDeclareReductionDecl>(Owner)) &&
      "this kind of declaration has no code");
  assert(!Owner.isTemplated() && "only instantiations are compiled");
  Builder(*this).build();
}

} // namespace must_elide
