//===- Descriptor.h - What a function publishes ---------------------------===//
//
// A function that others may call without seeing it has a second way in:
//
//   R entry(arguments..., ptr end, ptr slot)
//
// Unless `end` is null, it may use the room from behind its slot up to there.
//
// Its descriptor lies in the bytes before the function and before the entry, so
// it always belongs to the code that an ordinary call would run, whatever the
// linker has interposed or wrapped. docs/unseen-callees.md gives the format. It
// is stored in object files: a change to it needs a new signature.
//
// Prefix.h says where it lies, and FindEntry.h how a caller reads it.
//
//===----------------------------------------------------------------------===//

#ifndef MUST_ELIDE_LLVM_PASS_STACKING_DESCRIPTOR_H
#define MUST_ELIDE_LLVM_PASS_STACKING_DESCRIPTOR_H

#include "llvm/IR/IRBuilder.h"

namespace must_elide {

/// The first word of a descriptor of version 1, and the flags in it.
inline constexpr uint32_t SignatureV1 = 0xf1e51d60;
inline constexpr uint32_t ForStackFlag = 1;
/// AddressSanitizer poisons dead frames, and only code that has it lifts that.
inline constexpr uint32_t PoisonsFlag = 2;

/// What a callee does with the room behind its frame.
enum class RoomUse : uint8_t {
  None,
  /// It is a coroutine, and needs the room until it is done.
  UntilDone,
  /// It is a forwarder, and any frame may be there.
  Unknown,
};

struct Descriptor {
  /// A multiple of stackAlignment.
  uint32_t Bytes = 0;
  RoomUse Room = RoomUse::None;
  /// Segments::signature(), unless it is only for calls that have a bound.
  uint32_t Signature = SignatureV1;
};

/// Stands for the size of a frame that may not lie on the frame stack.
inline constexpr uint32_t NeverFits = 0x7ffffff0;

/// The alignment of each slot that an entry is given.
llvm::Align stackAlignment(const llvm::Module &M);

/// The type of the entry of a function of type \p Ordinary.
llvm::FunctionType *entryType(llvm::FunctionType &Ordinary);

/// The name of the entry of \p F, whose frame has at most \p Bound bytes.
std::string boundSymbol(const llvm::GlobalValue &F, uint64_t Bound);

/// Whether code that is compiled like \p F may read the bytes before a
/// function, and has no other use for those.
bool supportsDescriptors(const llvm::Function &F);

/// Whether a virtual function in a unit like that of \p F can have one.
bool supportsVirtualDescriptors(const llvm::Function &F);

/// Whether \p F itself can.
bool canHaveDescriptor(const llvm::Function &F);

/// Lets whoever has the address of \p F find \p Entry.
void attachDescriptor(llvm::Function &F, llvm::Function &Entry,
                      const Descriptor &Says);

/// The address of the code of \p F. Under control-flow integrity \p F itself
/// stands for a stub.
llvm::Constant *addressOfCode(llvm::Function &F);

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_STACKING_DESCRIPTOR_H
