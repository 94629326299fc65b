//===- FrameFields.h - What each instruction does to a frame --------------===//
//
// A field is a range of the frame that plain loads or stores access as one
// value. Fields may overlap, as slots share storage. What any other instruction
// may do to a field, LLVM's alias analysis says, but for these facts:
//
//  - An `asm` that names no memory and is given no pointer touches no frame.
//    That is the rule of the language, though LLVM makes no use of it.
//  - A global variable that is smaller than a frame does not hold one.
//  - An assignment does not change what a private load reads (PrivateLoads.h),
//    nor what a load of an unrelated type does.
//  - A boundary changes no byte (Boundaries.h). It may be ignored, as types
//    move no access here, and none that is added has one.
//
// Another thread may use the frame after an atomic, or after a call that may
// hold one. So those are taken to read and write every field.
//
// LLVM's own passes give up after a hundred instructions, which is a few levels
// of awaits. Those that build on this take linear time instead.
//
//===----------------------------------------------------------------------===//

#ifndef MUST_ELIDE_LLVM_PASS_FUSING_FRAMEFIELDS_H
#define MUST_ELIDE_LLVM_PASS_FUSING_FRAMEFIELDS_H

#include "llvm/ADT/BitVector.h"
#include "llvm/Analysis/AliasAnalysis.h"
#include "llvm/IR/Instructions.h"
#include <optional>

namespace must_elide {

/// How far \p Pointer is from \p Frame, if that is constant.
std::optional<int64_t> offsetInFrame(const llvm::Value &Pointer,
                                     const llvm::Value &Frame,
                                     const llvm::DataLayout &Layout);

/// The frame that a function works on: the argument of a resume function or a
/// variant, or the coro.begin of a ramp.
struct OwnFrame {
  llvm::Value *Address = nullptr;
  uint64_t Bytes = 0;

  /// Whether a pointer that equals the address at \p Offset must point into the
  /// frame. At either end it may belong to a neighbour.
  bool isInside(int64_t Offset) const {
    return Offset > 0 && static_cast<uint64_t>(Offset) < Bytes;
  }
};

/// The facts above, for the passes that do without fields.
bool isAsmWithoutMemory(const llvm::Instruction &I);
bool accessesSmallGlobal(const llvm::Instruction &I, uint64_t FrameBytes);
bool mayHandOverMemory(const llvm::Instruction &I);

struct Field {
  int64_t Begin, End;
  llvm::Type *Type;
  llvm::Align Alignment;
  /// It has no type or scope: those hold for one access, and not for a field.
  llvm::MemoryLocation Location;
  /// A type that covers all its loads that are not private: null if one has
  /// none, and empty if there is no such load.
  std::optional<llvm::MDNode *> ReadAs;
};

/// Each set has a bit for each field.
struct FieldEffect {
  llvm::Instruction *I;
  /// A store to them that comes before it has to be made before it.
  llvm::BitVector Needs;
  /// It may change what this function's loads of them read, and is not sure to
  /// write all of their bytes.
  llvm::BitVector Clobbers;
  llvm::BitVector Overwrites;
  /// The field that it loads or stores.
  std::optional<unsigned> Own;
};

class FrameFields {
public:
  FrameFields(llvm::Function &F, const OwnFrame &Own, llvm::AAResults &AA);

  llvm::Value &frame() const { return *Own.Address; }
  unsigned size() const { return Fields.size(); }
  const Field &operator[](unsigned Index) const { return Fields[Index]; }

  /// The instructions of \p BB that have an effect, in order.
  llvm::ArrayRef<FieldEffect> effects(const llvm::BasicBlock &BB) const;

private:
  void addField(llvm::Instruction &Access);
  FieldEffect effectOf(llvm::Instruction &I, llvm::AAResults &AA) const;

  OwnFrame Own;
  llvm::SmallVector<Field, 0> Fields;
  llvm::DenseMap<std::pair<int64_t, llvm::Type *>, unsigned> IndexOf;
  llvm::DenseMap<const llvm::BasicBlock *, llvm::SmallVector<FieldEffect, 0>>
      Effects;
};

/// Turns the short memsets that clear words of \p Frame into stores.
void splitClearing(llvm::Function &F, llvm::Value &Frame);

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_FUSING_FRAMEFIELDS_H
