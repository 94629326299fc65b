//===- Room.h - Free memory on the frame stack ----------------------------===//

#ifndef MUST_ELIDE_LLVM_PASS_STACKING_ROOM_H
#define MUST_ELIDE_LLVM_PASS_STACKING_ROOM_H

#include "llvm/IR/IRBuilder.h"

namespace must_elide {

/// The free memory from Top up to End, as two IR values. Two nulls mean that
/// there is no room, and no way to get one.
struct Room {
  llvm::Value *Top = nullptr;
  llvm::Value *End = nullptr;

  static llvm::StructType *type(llvm::LLVMContext &Context);
  static Room none(llvm::LLVMContext &Context);
  /// The room from \p Slot + \p Bytes up to \p End if \p IsLent, and else none.
  static Room behind(llvm::IRBuilderBase &Builder, llvm::Value &Slot,
                     llvm::Value &Bytes, llvm::Value &End, llvm::Value &IsLent);
  static Room load(llvm::IRBuilderBase &Builder, llvm::Value &From);
  void store(llvm::IRBuilderBase &Builder, llvm::Value &To) const;

  /// End - Top, as an integer as wide as a pointer.
  llvm::Value *bytes(llvm::IRBuilderBase &Builder) const;
  /// Whether \p Bytes fit. That is false if End is null, even for zero bytes,
  /// which takes a second test unless the caller knows better.
  llvm::Value *holds(llvm::IRBuilderBase &Builder, llvm::Value &Bytes,
                     bool MayBeZero = true) const;
};

/// The address of the end of a room, or of a frame's destroy function.
llvm::Value *secondWord(llvm::IRBuilderBase &Builder, llvm::Value &Of);

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_STACKING_ROOM_H
