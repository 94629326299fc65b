//===- KnownValues.h - Constants and addresses that pass through memory ---===//
//
// This is conditional constant propagation, for the fields of locals and of the
// frame as well as for values. What it knows of either is a constant, or the
// address of such a field.
//
// It takes a block for dead until a live branch can lead there. So it removes a
// test that only its own failure could make fail:
//
//   slot.top = &slot
//   loop: if (slot.top == &slot) body() else unknown()
//
// GVN and ForwardLoads.h cannot, as `unknown` may write `slot.top`.
//
// No type is used. Whatever may write to a local or the frame at a place that
// is not known ends all knowledge of it.
//
//===----------------------------------------------------------------------===//

#ifndef MUST_ELIDE_LLVM_PASS_FUSING_KNOWNVALUES_H
#define MUST_ELIDE_LLVM_PASS_FUSING_KNOWNVALUES_H

#include "llvm-pass/fusing/FrameFields.h"
#include "llvm/ADT/PostOrderIterator.h"
#include "llvm/IR/CFG.h"
#include "llvm/IR/PassManager.h"

namespace must_elide {

/// A constant, or an offset from a value that is the same throughout a call of
/// the function. Unknown if it has no Base.
struct KnownValue {
  llvm::Value *Base = nullptr;
  int64_t Offset = 0;

  llvm::Constant *constant() const {
    return llvm::dyn_cast_if_present<llvm::Constant>(Base);
  }
  bool operator==(const KnownValue &Other) const {
    return Base == Other.Base && Offset == Other.Offset;
  }
};

class KnownValues {
public:
  /// \p Own may have no address. The locals in \p Hidden are taken to change
  /// only by writes to known places; the caller must see to that.
  KnownValues(llvm::Function &F, OwnFrame Own, llvm::AAResults &AA,
              llvm::ArrayRef<llvm::Value *> Hidden = {})
      : Own(Own), Hidden(Hidden.begin(), Hidden.end()),
        Layout(F.getDataLayout()), AA(AA), Order(&F) {}

  /// Returns false if it gives up. Nothing else may be called then.
  bool solve();

  KnownValue valueOf(llvm::Value *V) const;
  bool isAddressAs(KnownValue V, llvm::Type &T) const;
  bool isHidden(const llvm::Value *V) const { return Hidden.contains(V); }
  bool isLive(llvm::BasicBlock &BB) const { return AtStart.contains(&BB); }
  bool isLive(llvm::BasicBlock &From, llvm::BasicBlock &To) const {
    return LiveEdges.contains({&From, &To});
  }

  /// Whether the field at \p At is known at the end of the live \p BB.
  bool knowsAfter(llvm::BasicBlock &BB, KnownValue At);

  /// Replaces the loads, phis, comparisons and destroy functions that are
  /// known. Returns whether it has replaced a load.
  bool rewrite();

private:
  struct Cell {
    KnownValue At;
    int64_t Bytes;
    KnownValue Holds;

    /// Cleared bytes are kept as an integer, and can be read as any type.
    bool isCleared() const;
    bool operator==(const Cell &Other) const {
      return At == Other.At && Bytes == Other.Bytes && Holds == Other.Holds;
    }
  };
  /// The cells do not overlap.
  using Memory = llvm::SmallVector<Cell, 0>;

  bool isObject(const llvm::Value *V) const;
  KnownValue read(llvm::LoadInst &Load, const Memory &Now) const;
  KnownValue readDestroy(llvm::CallBase &Lookup, const Memory &Now) const;
  KnownValue merge(llvm::PHINode &Phi) const;
  KnownValue compare(llvm::ICmpInst &Test) const;
  KnownValue evaluate(llvm::Instruction &I, const Memory &Now) const;
  void write(Memory &Now, KnownValue At, int64_t Bytes, KnownValue Holds) const;
  bool writeKnownPlace(llvm::Instruction &I, Memory &Now) const;
  void update(llvm::Instruction &I, Memory &Now);
  void reach(llvm::BasicBlock &From, llvm::BasicBlock &To, const Memory &Now);
  void learn(llvm::BasicBlock &BB, llvm::Value *Tested, KnownValue Is,
             Memory &Now);
  void leave(llvm::BasicBlock &BB, unsigned Way, Memory Now);
  void visit(llvm::BasicBlock &BB);

  OwnFrame Own;
  llvm::SmallPtrSet<const llvm::Value *, 8> Hidden;
  const llvm::DataLayout &Layout;
  llvm::BatchAAResults AA;
  llvm::ReversePostOrderTraversal<llvm::Function *> Order;
  /// These three only ever lose knowledge.
  llvm::DenseMap<const llvm::Value *, KnownValue> Values;
  llvm::DenseMap<llvm::BasicBlock *, Memory> AtStart;
  llvm::DenseSet<std::pair<llvm::BasicBlock *, llvm::BasicBlock *>> LiveEdges;
  bool Changed = false;
};

/// What \p Field adds to its pointer, if that is constant and in bounds.
std::optional<int64_t> constantOffset(const llvm::GetElementPtrInst &Field);

/// Whether \p I is a store or a memset that writes nothing but zeros.
bool clearsMemory(const llvm::Instruction &I);

/// Solves and rewrites, and erases the resumptions of the no-op coroutine that
/// this shows. Returns whether that has removed a load or a call.
bool propagateKnownValues(llvm::Function &F, const OwnFrame &Own,
                          llvm::FunctionAnalysisManager &FAM);

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_FUSING_KNOWNVALUES_H
