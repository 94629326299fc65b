//===- Borrowers.h - The calls of one function that need a room -----------===//

#ifndef MUST_ELIDE_LLVM_PASS_PLACING_BORROWERS_H
#define MUST_ELIDE_LLVM_PASS_PLACING_BORROWERS_H

#include "llvm-pass/placing/CalleeFactory.h"
#include "llvm-pass/stacking/UnseenCalls.h"

namespace must_elide {

/// Lends the room of an instance that takes one. A coroutine has a Lender; a
/// variant passes on what it is given.
class Borrowers {
public:
  Borrowers(const Instance &I, llvm::Function &F, Stacker &Stack, bool Check,
            llvm::function_ref<ScopeBounds(unsigned)> BoundsOf);

  /// Lends the room to \p Call, which already goes to a ramp or a variant.
  /// \p Frame gives the frame of a ramp.
  void lend(const Decision &D, llvm::CallBase &Call,
            llvm::function_ref<llvm::Value *(llvm::IRBuilderBase &)> Frame);

  /// Carries out Decision::Stack.
  void callOnStack(const Decision &D, llvm::CallBase &Call,
                   CalleeFactory &Targets);

  void finish(CalleeFactory &Targets);

private:
  Loan borrow(const Decision &D, llvm::IRBuilderBase &Builder);

  const Instance &I;
  llvm::Function &F;
  Stacker &Stack;
  std::optional<Lender> Lends;
};

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_PLACING_BORROWERS_H
