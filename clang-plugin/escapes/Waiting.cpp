//===- Waiting.cpp - Whether code waits for what it has started -----------===//

#include "clang-plugin/escapes/Waiting.h"
#include "clang-plugin/code/CallTarget.h"
#include "clang-plugin/escapes/Path.h"
#include "clang-plugin/escapes/StandardLibrary.h"

using namespace clang;

namespace must_elide {

using CalleeList = SmallVectorImpl<FunctionDecl *>;

static const FunctionDecl *calleeAt(const Node &N) {
  const auto *Call = dyn_cast<CallExpr>(N.S);
  return Call ? Call->getDirectCallee() : nullptr;
}

/// Whether \p Class is a task or the like, which destroys only its own.
static bool hasOwnHandle(const CXXRecordDecl *Class) {
  return Class && (any_of(Class->fields(),
                          [](const FieldDecl *F) {
                            return isBareHandle(F->getType());
                          }) ||
                   any_of(Class->bases(), [](const CXXBaseSpecifier &Base) {
                     return hasOwnHandle(classOf(Base.getType()));
                   }));
}

// Each of the next three says whether something waits by itself, and adds the
// functions through which it might.

static bool destructionWaits(QualType Type, CalleeList &Through) {
  const CXXRecordDecl *Class =
      classOf(QualType(Type->getBaseElementTypeUnsafe(), 0));
  CXXDestructorDecl *Destructor = Class ? Class->getDestructor() : nullptr;
  if (!Destructor || Destructor->isTrivial())
    return false;
  if (isInStandardLibrary(*Class))
    return roleOf(*Destructor, nullptr) == CallRole::Wait;
  if (FunctionDecl *Definition = definitionOf(Destructor))
    Through.push_back(Definition);
  else if (Destructor->isUserProvided())
    return true;
  return false;
}

static bool libraryCallWaits(const Body &In, const Node &N,
                             const CallTarget &Target, CalleeList &Through) {
  for (const Expr *Argument : Target.Arguments)
    if (const CXXRecordDecl *Class = classOf(Argument->getType());
        Class && Class->isLambda())
      if (FunctionDecl *Operator = definitionOf(Class->getLambdaCallOperator()))
        Through.push_back(Operator);
  switch (roleOf(*Target.Function, Target.Object)) {
  case CallRole::Wait:
  case CallRole::CallBox:
    return true;
  case CallRole::Poll: {
    const Node *Loop = fullExpressionOf(N).Parent;
    return Loop && isa<WhileStmt, DoStmt, ForStmt>(Loop->S);
  }
  case CallRole::Destroy:
    return !hasOwnHandle(dyn_cast<CXXRecordDecl>(In.Owner.getDeclContext()));
  default:
    return false;
  }
}

static bool nodeWaits(const Body &In, const Node &N, CalleeList &Through) {
  if (isa<CoroutineSuspendExpr>(N.S))
    return true;
  if (const auto *Temporary = dyn_cast<CXXBindTemporaryExpr>(N.S))
    return destructionWaits(Temporary->getType(), Through);
  auto *Call = dyn_cast<CallExpr>(N.S);
  if (!Call || isa<CXXPseudoDestructorExpr>(Call->getCallee()))
    return false;
  CallTarget Target(*Call);
  if (Target.Function &&
      (isInStandardLibrary(*Target.Function) || isInCLibrary(*Target.Function)))
    return libraryCallWaits(In, N, Target, Through);
  if (Target.isPlain())
    Through.push_back(Target.Definition);
  return !Target.Definition &&
         !(Target.Function && Target.Function->isTrivial());
}

static bool bodyWaits(const Body &In, CalleeList &Through) {
  bool Waits = false;
  for (const Node &N : In.Nodes) {
    Waits |= nodeWaits(In, N, Through);
    if (N.Initializes)
      Waits |= destructionWaits(N.Initializes->getType(), Through);
  }
  if (const auto *Destructor = dyn_cast<CXXDestructorDecl>(&In.Owner)) {
    for (const FieldDecl *Field : Destructor->getParent()->fields())
      Waits |= destructionWaits(Field->getType(), Through);
    for (const CXXBaseSpecifier &Base : Destructor->getParent()->bases())
      Waits |= destructionWaits(Base.getType(), Through);
  }
  return Waits;
}

bool Waiting::mayWait(const Callees &Asked) {
  // Read all that is new, and then spread the waits from callees to callers.
  llvm::DenseMap<FunctionDecl *, Callees> Callers;
  Callees Unread = Asked, Waiters;
  while (!Unread.empty()) {
    FunctionDecl *Next = Unread.pop_back_val();
    if (auto [Known, IsNew] = Functions.try_emplace(Next); !IsNew) {
      if (Known->second)
        Waiters.push_back(Next);
      continue;
    }
    size_t First = Unread.size();
    if (bodyWaits(Code.of(*Next), Unread))
      Waiters.push_back(Next);
    for (FunctionDecl *Callee : drop_begin(Unread, First))
      Callers[Callee].push_back(Next);
  }
  while (!Waiters.empty()) {
    FunctionDecl *Next = Waiters.pop_back_val();
    Functions[Next] = true;
    append_range(Waiters, std::exchange(Callers[Next], {}));
  }
  return any_of(Asked, [&](FunctionDecl *F) { return Functions.lookup(F); });
}

void Waiting::LastWaits::add(Wait Next) {
  auto *Same = find_if(Waits, [&](Wait W) { return W.Callee == Next.Callee; });
  if (Same == Waits.end())
    Waits.push_back(Next);
  else
    Same->Index = std::max(Same->Index, Next.Index);
  llvm::sort(Waits, [](Wait A, Wait B) { return A.Index > B.Index; });
  Waits.truncate(std::min<size_t>(Waits.size(), 2));
}

bool Waiting::LastWaits::anyAfter(const Node &At) const {
  return any_of(Waits, [&](Wait W) {
    return W.Index > fullExpressionOf(At).Index &&
           (!W.Callee || W.Callee != calleeAt(At));
  });
}

const Waiting::WaitIndex &Waiting::waitsIn(Body &In) {
  auto [Known, IsNew] = Indices.try_emplace(&In);
  WaitIndex &Index = Known->second;
  if (!IsNew)
    return Index;
  auto Add = [&](const Block *Innermost, const Decl *On, Wait W) {
    for (const Block *B = Innermost; B; B = B->Parent) {
      Index[{B, nullptr}].add(W);
      Index[{B, On}].add(W);
    }
  };

  // The last position in each block is where its destructors run.
  llvm::DenseMap<const Block *, unsigned> Ends;
  for (const Node &N : llvm::reverse(In.Nodes))
    for (const Block *B = N.In; B && Ends.try_emplace(B, N.Index + 1).second;)
      B = B->Parent;

  for (const Node &N : In.Nodes) {
    if (Callees Through; nodeWaits(In, N, Through) || mayWait(Through)) {
      const auto *Member = dyn_cast<CXXMemberCallExpr>(N.S);
      Add(N.In,
          Member
              ? Member->getImplicitObjectArgument()->getReferencedDeclOfCallee()
              : nullptr,
          {fullExpressionOf(N).Index, calleeAt(N)});
    }
    if (Callees Through;
        N.Initializes && (destructionWaits(N.Initializes->getType(), Through) ||
                          mayWait(Through)))
      Add(N.In, N.Initializes, {Ends.lookup(N.In), nullptr});
  }
  return Index;
}

bool Waiting::waitsAfter(Body &In, const Node &At, std::optional<Lifetime> Slot,
                         const VarDecl *On) {
  const Block *Scope = Slot ? Slot->In : At.In;
  while (!Slot && Scope->Parent)
    Scope = Scope->Parent;
  return waitsIn(In).lookup({Scope, On}).anyAfter(At);
}

/// Whether \p Use of an awaiting coroutine's handle lets it go on regardless.
static bool resumesRegardless(const Node &Use) {
  const Node *User = Use.Parent;
  while (User && isa<Expr>(User->S) && !isa<LambdaExpr>(User->S)) {
    const auto *E = cast<Expr>(User->S);
    const FunctionDecl *Callee = calleeAt(*User);
    if (Callee && !isa<CXXConversionDecl>(Callee)) {
      // It is resumed, or queued in a container.
      CallRole Role = roleOf(*Callee, nullptr);
      return isInStandardLibrary(*Callee) &&
             (Role == CallRole::Wait ||
              (Role == CallRole::Insert && !Callee->isOverloadedOperator()));
    }
    if (isa<BinaryOperator, InitListExpr>(E))
      return false;
    User = User->Parent;
  }
  return User && isa<ReturnStmt>(User->S);
}

bool Waiting::suspendsUntilDone(const FunctionDecl &Function) {
  if (!Function.getIdentifier() || Function.getName() != "await_suspend" ||
      Function.param_empty())
    return false;
  const Body &In = Code.of(const_cast<FunctionDecl &>(Function));
  return !all_of(In.uses(Function.parameters().back()),
                 [](const Node *Use) { return resumesRegardless(*Use); });
}

} // namespace must_elide
