//===- Room.h - Free memory on the frame stack ----------------------------===//

#ifndef MUST_ELIDE_LLVM_PASS_STACKING_ROOM_H
#define MUST_ELIDE_LLVM_PASS_STACKING_ROOM_H

#include "llvm/IR/IRBuilder.h"

namespace must_elide {

/// Free memory, as two values.
struct Room {
  llvm::Value *Top = nullptr;
  llvm::Value *End = nullptr;

  static llvm::StructType *type(llvm::LLVMContext &Context);
  static Room none(llvm::LLVMContext &Context);
  /// What an entry finds behind its \p Slot of \p Bytes; none unless it
  /// \p IsLent any.
  static Room behind(llvm::IRBuilderBase &Builder, llvm::Value &Slot,
                     llvm::Value &Bytes, llvm::Value &End, llvm::Value &IsLent);
  static Room load(llvm::IRBuilderBase &Builder, llvm::Value &From);
  void store(llvm::IRBuilderBase &Builder, llvm::Value &To) const;

  /// These take and give an integer as wide as a pointer. A room whose end is
  /// null holds nothing, not even no bytes; that takes a second test, which is
  /// made if \p Bytes \p MayBeZero.
  llvm::Value *bytes(llvm::IRBuilderBase &Builder) const;
  llvm::Value *holds(llvm::IRBuilderBase &Builder, llvm::Value &Bytes,
                     bool MayBeZero = true) const;
};

/// The address of the end of a room, or of a frame's destroy function.
llvm::Value *secondWord(llvm::IRBuilderBase &Builder, llvm::Value &Of);

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_STACKING_ROOM_H
