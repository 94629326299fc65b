//===- Compat.h - Differences between the supported LLVM versions ---------===//

#ifndef MUST_ELIDE_LLVM_PASS_SUPPORT_COMPAT_H
#define MUST_ELIDE_LLVM_PASS_SUPPORT_COMPAT_H

#include "llvm/Config/llvm-config.h"

#include "llvm/IR/IntrinsicInst.h"
#include "llvm/IR/Module.h"
#include "llvm/Pass.h"
#include "llvm/TargetParser/Triple.h"

#if LLVM_VERSION_MAJOR >= 22
#include "llvm/Plugins/PassPlugin.h"
#else
#include "llvm/Passes/PassPlugin.h"
#endif

// Alias queries refer to a vtable that was renamed. The loader binds that
// before VersionCheck.cpp can say which Clang the plugin is for, so it must be
// weak.
#if defined(__ELF__) && LLVM_VERSION_MAJOR >= 20
asm(".weak _ZTVN4llvm21SimpleCaptureAnalysisE");
#elif defined(__ELF__)
asm(".weak _ZTVN4llvm17SimpleCaptureInfoE");
#endif

namespace must_elide {

/// Until LLVM 22, a lifetime marker repeats the size of its alloca.
inline void setLifetimeSize(llvm::LifetimeIntrinsic &Marker, uint64_t Size) {
  if (Marker.arg_size() == 2)
    Marker.setArgOperand(
        0, llvm::ConstantInt::get(Marker.getArgOperand(0)->getType(), Size));
}

/// LLVM 19 keeps it as a string.
inline llvm::Triple targetOf(const llvm::Module &M) {
  return llvm::Triple(M.getTargetTriple());
}

/// Whether a pipeline leaves its coroutines to be split at link time. LLVM 19
/// never does, and tells its callbacks no phase.
inline bool splitsAtLinkTime(
    llvm::ThinOrFullLTOPhase Phase = llvm::ThinOrFullLTOPhase::None) {
  return Phase == llvm::ThinOrFullLTOPhase::ThinLTOPreLink;
}

inline llvm::Attribute noCapture(llvm::LLVMContext &Context) {
#if LLVM_VERSION_MAJOR >= 21
  return llvm::Attribute::getWithCaptureInfo(Context,
                                             llvm::CaptureInfo::none());
#else
  return llvm::Attribute::get(Context, llvm::Attribute::NoCapture);
#endif
}

} // namespace must_elide

#endif // MUST_ELIDE_LLVM_PASS_SUPPORT_COMPAT_H
