//===- StoredAddresses.h - Guessing which frame a handle names ------------===//
//
// Some fields are given the address of a local or of a part of the frame: the
// handle in a task, or the innermost generator in a promise. A load of such a
// field is guessed to yield that address. The guess ignores the order of the
// code and all that it cannot see, so its user must test it at run time.
//
//===----------------------------------------------------------------------===//

#ifndef MUST_ELIDE_LLVM_PASS_FUSING_STOREDADDRESSES_H
#define MUST_ELIDE_LLVM_PASS_FUSING_STOREDADDRESSES_H

#include "llvm/ADT/DenseMap.h"
#include "llvm/ADT/SmallPtrSet.h"
#include "llvm/IR/Function.h"

namespace must_elide {

/// An alloca or an argument, and an offset from it.
using FieldAddress = std::pair<llvm::Value *, int64_t>;

class StoredAddresses {
public:
  explicit StoredAddresses(llvm::Function &F) : Layout(F.getDataLayout()) {
    learn(F);
  }

  /// Learns from the stores of \p F.
  void learn(llvm::Function &F);

  /// Takes \p Parameter, of some other function, to be \p Is.
  void bind(llvm::Argument &Parameter, FieldAddress Is) {
    Bound[&Parameter] = Is;
  }

  /// The places that \p Pointer may name. There may be others.
  llvm::SmallVector<FieldAddress, 2> guess(llvm::Value &Pointer) const;
  /// Likewise for the frame that a transfer goes to.
  llvm::SmallVector<FieldAddress, 2> guessNext(llvm::Value &Next) const;

private:
  llvm::SmallVector<FieldAddress, 2>
  guess(llvm::Value &Pointer, llvm::SmallPtrSetImpl<llvm::Value *> &Seen) const;
  bool learn(llvm::Instruction &I);
  bool add(FieldAddress Field, llvm::ArrayRef<FieldAddress> Addresses);

  const llvm::DataLayout &Layout;
  llvm::DenseMap<llvm::Value *, FieldAddress> Bound;
  llvm::DenseMap<FieldAddress, llvm::SmallVector<FieldAddress, 2>> Held;
};

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_FUSING_STOREDADDRESSES_H
