//===- Fuser.h - Removing the hand-over between a parent and its child ----===//

#ifndef MUST_ELIDE_LLVM_PASS_FUSING_FUSER_H
#define MUST_ELIDE_LLVM_PASS_FUSING_FUSER_H

#include "llvm-pass/placing/SlotArea.h"
#include "llvm/IR/PassManager.h"

namespace must_elide {

class Fuser {
public:
  Fuser(llvm::Module &, const SlotTable &Table, Reporter &, bool Optimize)
      : Enabled(Optimize && Table.Fuse) {}

  void afterPlacing(llvm::Function &F, llvm::ArrayRef<PlacedCall> Placed,
                    llvm::FunctionAnalysisManager &FAM);

private:
  bool Enabled;
};

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_FUSING_FUSER_H
