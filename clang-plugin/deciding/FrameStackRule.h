//===- FrameStackRule.h - Which frames may lie on the frame stack ---------===//

#ifndef MUST_ELIDE_CLANG_PLUGIN_DECIDING_FRAMESTACKRULE_H
#define MUST_ELIDE_CLANG_PLUGIN_DECIDING_FRAMESTACKRULE_H

#include "clang-plugin/Options.h"
#include "clang/AST/DeclCXX.h"

namespace must_elide {

class FrameStackRule {
public:
  FrameStackRule(FrameStackMode Asked, const clang::ASTContext &Context);

  /// Fills in what \p Info says of the frame stack, for a function of \p Type
  /// that returns an awaited type. \p Promise is null if it would have none.
  void apply(const clang::FunctionProtoType &Type,
             const clang::CXXRecordDecl *Promise, Mark &Info);

  /// Whether `auto` leaves out the coroutines that have \p Promise.
  bool hasOwnAllocator(const clang::CXXRecordDecl &Promise) {
    Allocation Own = allocationOf(Promise);
    return Own.HasOperatorNew || Own.HasFailureHook;
  }

  bool isOff() const { return Mode == FrameStackMode::Off; }

private:
  struct Allocation {
    bool HasOperatorNew = false;
    bool HasFailureHook = false;
  };
  Allocation allocationOf(const clang::CXXRecordDecl &Promise);

  FrameStackMode Mode;
  llvm::DenseMap<const clang::CXXRecordDecl *, Allocation> Promises;
};

} // namespace must_elide

#endif // MUST_ELIDE_CLANG_PLUGIN_DECIDING_FRAMESTACKRULE_H
