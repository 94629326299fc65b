//===- LastingStorage.cpp - Calls whose slots outlive a block -------------===//

#include "clang-plugin/deciding/LastingStorage.h"
#include "clang/AST/ASTContext.h"
#include "clang/AST/Attr.h"
#include "clang/AST/DeclTemplate.h"
#include "clang/AST/Mangle.h"
#include "llvm/ADT/StringExtras.h"

using namespace clang;

namespace must_elide {

void giveStorage(DecidedCall &D, GivenStorageUse Storage) {
  assert(!D.GivenStorage && "a call has one slot");
  assert(Storage.Address->Index < D.N.Index &&
         "the pass looks for the storage's marker before the call");
  D.GivenStorage = Storage.Address;
  D.Info.Storage = StorageKind::Given;
  D.Info.StorageName = llvm::utostr(Storage.Address->Index);
  D.Info.Capacity = Storage.Capacity;
}

SourceLocation findStart(const DecidedCall &D, const Decisions &Decided) {
  SourceLocation Start;
  llvm::SmallPtrSet<const FunctionDecl *, 4> Seen;
  for (const FunctionDecl *In = D.In.function();
       In && In->isTemplateInstantiation() && Seen.insert(In).second;) {
    auto Caller = llvm::find_if(Decided.Calls, [&](const DecidedCall &Outer) {
      return Outer.Target.Definition == In;
    });
    // A constructor has no such call.
    if (Caller == Decided.Calls.end())
      return In->getPointOfInstantiation();
    Start = Caller->Call.getExprLoc();
    In = Caller->In.function();
  }
  return Start;
}

/// The initialiser of a static or thread-local variable that \p D is a part of.
/// A block in a statement expression keeps its calls to itself.
static const Node *staticInitializerOf(const DecidedCall &D) {
  bool MayRepeat = D.In.slotOf(D.N).Since != 0;
  for (const Node *N = &D.N; N && N->In == D.N.In; N = N->Parent) {
    if (N->Initializes && N->Initializes->hasGlobalStorage())
      return N;
    if (MayRepeat && isa<StmtExpr>(N->S))
      break;
  }
  return nullptr;
}

/// The part of \p Initializer that evaluates \p Call for each element of an
/// array, if there is one.
static const Expr *repetitionOf(const Node &Call, const Node &Initializer) {
  for (const Node *N = &Call; N != &Initializer; N = N->Parent) {
    const auto *Whole = dyn_cast<Expr>(N->Parent->S);
    const auto *Braces = dyn_cast_if_present<InitListExpr>(Whole);
    const auto *Parens = dyn_cast_if_present<CXXParenListInitExpr>(Whole);
    const auto *Loop = dyn_cast_if_present<ArrayInitLoopExpr>(Whole);
    if ((Braces && Braces->getArrayFiller() == N->S) ||
        (Parens && Parens->getArrayFiller() == N->S) ||
        (Loop && Loop->getSubExpr() == N->S) ||
        (isa_and_present<CXXConstructExpr>(Whole) &&
         Whole->getType()->isArrayType()))
      return Whole;
  }
  return nullptr;
}

/// The name that \p Call has in each unit that holds \p Initializer, or nothing
/// if only one can.
static std::string nameAcrossUnits(const Node &Call, const Node &Initializer) {
  const VarDecl &Var = *Initializer.Initializes;
  ASTContext &Context = Var.getASTContext();
  GVALinkage Linkage = Context.GetGVALinkageForVariable(&Var);
  if (Linkage != GVA_DiscardableODR && Linkage != GVA_StrongODR)
    return "";
  std::string Symbol = ASTNameGenerator(Context).getName(&Var);
  return Symbol.empty()
             ? ""
             : Symbol + "." + llvm::utostr(Call.Index - Initializer.Index);
}

std::optional<Fate> chooseLastingSlot(DecidedCall &D, EscapeAnalysis &Escapes) {
  if (D.GivenStorage)
    return Fate();
  const Node *Initializer = D.Info.Awaited ? nullptr : staticInitializerOf(D);
  if (!Initializer)
    return std::nullopt;

  const VarDecl &Var = *Initializer->Initializes;
  bool IsPerThread = Var.getTLSKind() != VarDecl::TLS_None ||
                     Var.hasAttr<OMPThreadPrivateDeclAttr>();
  D.Info.Storage = IsPerThread ? StorageKind::Thread : StorageKind::Static;
  D.Info.StorageName = nameAcrossUnits(D.N, *Initializer);

  // No macro can vouch for this, as each element would overwrite the last.
  if (const Expr *Array = repetitionOf(D.N, *Initializer)) {
    Fate InBlock = Escapes.fateOf(D.In, D.N);
    if (InBlock.Escapes || InBlock.Doubt)
      return Fate{Finding{Array->getExprLoc(),
                          "the elements of this array would share one frame",
                          "initialise each element by a call of its own"},
                  std::nullopt};
    return Fate();
  }
  return IsPerThread && !D.hasMacro() ? Escapes.fateInThread(D.In, D.N)
                                      : Fate();
}

bool isStorageClass(const TagDecl &Class) {
  return isa<ClassTemplateSpecializationDecl>(Class) &&
         Class.getName() == "must_elide_storage";
}

static bool holdsStorage(QualType Type) {
  const auto *Class = Type->getBaseElementTypeUnsafe()->getAsCXXRecordDecl();
  if (!Class || !Class->hasDefinition() || Class->hasTrivialDestructor())
    return false;
  auto Holds = [](const auto &Part) { return holdsStorage(Part.getType()); };
  return isStorageClass(*Class) || any_of(Class->bases(), Holds) ||
         any_of(make_pointee_range(Class->fields()), Holds);
}

void checkThreadLocalStorage(Bodies &Code, const Reachability &Reachable) {
  for (Decl *Owner : make_first_range(Reachable.reached())) {
    for (const Node &N : Code.of(*Owner).Nodes) {
      const VarDecl *Var = N.Initializes;
      if (Var && Var->getTLSKind() == VarDecl::TLS_Dynamic &&
          Var->getEvaluatedStmt() && holdsStorage(Var->getType()))
        Var->getEvaluatedStmt()->HasConstantDestruction = false;
    }
  }
}

} // namespace must_elide
