//===- Escape.cpp - Finding where a returned object ends up ---------------===//

#include "clang-plugin/escapes/Escape.h"
#include "clang-plugin/escapes/Flow.h"
#include "clang/AST/ASTContext.h"

using namespace clang;

namespace must_elide {

Fate EscapeAnalysis::fateOf(Body &Caller, Node &Call) {
  if (isReturnOperand(Call) && !Caller.coroutine() && Caller.function())
    return {std::nullopt, Returned::Operand};

  QualType Type = cast<Expr>(Call.S)->getType();
  Knowledge &Known = ByType[Type->getCanonicalTypeUnqualified().getTypePtr()];
  Known.Types.add(Type);
  Known.OwnsNothing = !Type.isDestructedType();

  Flow Result(Code, Known, Caller, &Call);
  Result.follow(Call, isBareHandle(Type) ? Hold::HandleCopy : Hold::Owner);
  const Summary &Found = Result.finish();

  Fate Outcome;
  bool IsOnlyReturned = !Found.IsLost && !Result.wasTransferred();
  bool CanDangle = holdsPointer(Type);
  if (CanDangle)
    Outcome.Escapes = Found.Escapes;
  if (Found.ReturnsOwner && IsOnlyReturned)
    Outcome.Return = Returned::Result;
  else if (Found.ReturnsOwner && CanDangle)
    Outcome.Return = Found.IsLost ? Returned::Part : Returned::Wrapped;
  return Outcome;
}

} // namespace must_elide
