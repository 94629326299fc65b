//===- Prefix.h - Where a function's descriptor lies ----------------------===//
//
// The two words of a descriptor are prefix data, which LLVM emits after it has
// aligned the function and before the function's label:
//
//   | padding | signature | offset | code ...
//   ^ a multiple of the block      ^ f
//
// The block is the first power of two that is larger than the prefix. So the
// descriptor is on the page of the function, and a caller can tell that from
// the address alone. The padding keeps the alignment that the function was
// asked to have, as by -falign-functions. Mostly there is none, and f lies 8
// bytes past a multiple of 16.
//
//===----------------------------------------------------------------------===//

#ifndef MUST_ELIDE_LLVM_PASS_STACKING_PREFIX_H
#define MUST_ELIDE_LLVM_PASS_STACKING_PREFIX_H

#include "llvm/IR/Function.h"

namespace must_elide {

inline constexpr uint64_t DescriptorBytes = 8;
/// A descriptor has this alignment, and so has its function.
inline constexpr llvm::Align DescriptorAlignment = llvm::Align::Constant<8>();

/// How far before its function a descriptor starts. -fsanitize=function takes
/// the last eight bytes, and then eight zeros follow the descriptor.
inline constexpr uint64_t UsualDistance = 8, SanitizedDistance = 24;

/// Whether \p F has -fsanitize=function.
bool isSanitized(const llvm::Function &F);

/// Whoever may read one byte of an aligned block of this size may read all.
llvm::Align protectionGranule(const llvm::Module &M);

/// Whether LLVM takes the `align` of a function to hold for its address, as on
/// AArch64. Elsewhere that only says where the prefix starts.
bool alignmentDescribesAddress(const llvm::Module &M);

bool canHavePrefix(const llvm::Function &F);

/// Puts the two words before \p F.
void setPrefix(llvm::Function &F, llvm::Constant &Signature,
               llvm::Constant &Offset);

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_STACKING_PREFIX_H
