//===- FrameStackRule.cpp - Which frames may lie on the frame stack -------===//

#include "clang-plugin/deciding/FrameStackRule.h"
#include "clang-plugin/deciding/PromiseLookup.h"
#include "clang/AST/ASTContext.h"
#include "clang/Basic/TargetInfo.h"

using namespace clang;

namespace must_elide {

/// Frames lie at multiples of two pointers from the start of a segment.
static bool alignsSegments(const TargetInfo &Target) {
  return Target.getNewAlign() >= 2 * Target.getPointerWidth(LangAS::Default);
}

FrameStackRule::FrameStackRule(FrameStackMode Asked, const ASTContext &Context)
    : Mode(alignsSegments(Context.getTargetInfo()) ? Asked
                                                   : FrameStackMode::Off) {}

FrameStackRule::Allocation
FrameStackRule::allocationOf(const CXXRecordDecl &Promise) {
  auto [Known, IsNew] = Promises.try_emplace(&Promise);
  ASTContext &Context = Promise.getASTContext();
  if (IsNew)
    Known->second = {
        mayDeclare(Promise,
                   Context.DeclarationNames.getCXXOperatorName(OO_New)),
        mayDeclare(Promise, &Context.Idents.get(
                                "get_return_object_on_allocation_failure"))};
  return Known->second;
}

/// Only the callee destroys such an argument, so nothing may throw before it.
static bool leaksIfCallThrows(QualType Parameter) {
  const CXXRecordDecl *Class = Parameter->getAsCXXRecordDecl();
  return Class && Class->getASTContext().getLangOpts().CXXExceptions &&
         Class->hasDefinition() &&
         Class->getDefinition()->isParamDestroyedInCallee() &&
         !Class->hasTrivialDestructor();
}

void FrameStackRule::apply(const FunctionProtoType &Type,
                           const CXXRecordDecl *Promise, Mark &Info) {
  if (isOff())
    return;
  Allocation Own = Promise ? allocationOf(*Promise) : Allocation();
  Info.FrameStack = Mode == FrameStackMode::All ||
                    !(Own.HasOperatorNew || Own.HasFailureHook);
  Info.FailsInCallee =
      Info.FrameStack &&
      (Own.HasFailureHook || any_of(Type.getParamTypes(), leaksIfCallThrows));
}

} // namespace must_elide
