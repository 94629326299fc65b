//===- FindEntry.h - Reading a descriptor at run time ---------------------===//
//
// A caller has only the address of its callee, which may have no descriptor and
// may start a mapping. So it first tests the address, and reads only bytes that
// are protected together with the callee's first instruction.
//
// WholeProgramDevirt redirects every call that uses a pointer from a vtable,
// even as an argument. So a callee is never passed on as it is.
//
//===----------------------------------------------------------------------===//

#ifndef MUST_ELIDE_LLVM_PASS_STACKING_FINDENTRY_H
#define MUST_ELIDE_LLVM_PASS_STACKING_FINDENTRY_H

#include "llvm/IR/IRBuilder.h"

namespace must_elide {

/// \p Callee, in the form that is most likely to be the address of its code.
llvm::Value *addressToSearch(llvm::Value &Callee);

/// The entry of \p Callee, or null unless its descriptor has \p Signature. That
/// is the module's Segments::signature(); or, for a call with a bound,
/// SignatureV1, which matches with any flags.
llvm::Value *findEntry(llvm::IRBuilderBase &Builder, llvm::Value &Callee,
                       uint32_t Signature);
/// The bytes are as wide as a pointer, and the RoomUse is an i32.
llvm::Value *loadBytes(llvm::IRBuilderBase &Builder, llvm::Value &Entry);
llvm::Value *loadRoomUse(llvm::IRBuilderBase &Builder, llvm::Value &Entry);

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_STACKING_FINDENTRY_H
