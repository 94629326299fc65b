//===- FrameFields.h - What each instruction does to a frame --------------===//
//
// A field is a range of the frame that plain loads or stores access as one
// value. Fields may overlap, as slots share storage. What any other instruction
// may do to a field, LLVM's alias analysis says, but for these facts:
//
//  - An `asm` that names no memory and is given no pointer touches no frame.
//    That is the rule of the language, though LLVM makes no use of it.
//  - A global variable that is smaller than a frame does not hold one.
//  - An assignment does not change what a private load reads (PrivateLoads.h).
//  - A boundary changes no byte (Boundaries.h). It may be ignored, as no type
//    is used here, and no access that is added has one.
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

struct Field {
  int64_t Begin, End;
  llvm::Type *Type;
  llvm::Align Alignment;
  /// It has no type or scope: those hold for one access, and not for a field.
  llvm::MemoryLocation Location;
  /// Whether any load of it is not private.
  bool IsPublic = false;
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

/// Describes the memory behind a function's first argument.
class FrameFields {
public:
  FrameFields(llvm::Function &F, uint64_t FrameBytes, llvm::AAResults &AA);

  unsigned size() const { return Fields.size(); }
  const Field &operator[](unsigned Index) const { return Fields[Index]; }

  /// The instructions of \p BB that have an effect, in order.
  llvm::ArrayRef<FieldEffect> effects(const llvm::BasicBlock &BB) const;

private:
  void addField(llvm::Instruction &Access);
  FieldEffect effectOf(llvm::Instruction &I, llvm::AAResults &AA) const;

  uint64_t FrameBytes;
  llvm::SmallVector<Field, 0> Fields;
  llvm::DenseMap<std::pair<int64_t, llvm::Type *>, unsigned> IndexOf;
  llvm::DenseMap<const llvm::BasicBlock *, llvm::SmallVector<FieldEffect, 0>>
      Effects;
};

/// Turns the short memsets that clear words of the frame of \p F into stores.
void splitClearing(llvm::Function &F);

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_FUSING_FRAMEFIELDS_H
